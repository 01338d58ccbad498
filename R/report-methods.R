# The report's methods, and its references.

topic_methods <- c(
  summary = "A species is compared with earlier years in its main gear, though condition and
    mortality use the fish of all gears. A catch rate's interval is lognormal, and a night counts as
    24 hours. A percentile is given where five or more other waters hold the species in that gear.
    It is the share of them that are lower, each in its nearest year, with ties counted as half.
    For PSD and Wr a water needs ten fish, and neither is shown in a summary for fewer than five.",
  catch_rate = "The catch rate is the total catch over the total effort, counting all recorded
    samples. Where no effort was recorded, it is the catch per sample. Gears are rated apart.
    The standard error is that of a ratio, from the differences between samples. RSE is the standard
    error as a percentage of the rate, and \"samples for 20%\" is how many would bring it to that.
    The stock-length rate counts only fish of stock length or more.",
  length_frequency = "Each bar is the number of measured fish in one length class. Fish recorded
    in a length group that spans two classes are shared evenly between them.",
  size_structure = "Proportional size distribution (PSD) is the percentage of stock-length fish that
    are of quality length or longer. PSD-P, PSD-M and PSD-T are the same for preferred, memorable
    and trophy length (Gabelhouse 1984). Intervals are those of Wilson (1927). Where samples are
    named, they are widened for the likeness of fish caught together (after Korn and Graubard
    1998).",
  condition = "Relative weight (Wr) is a fish's weight as a percentage of the standard weight for
    its species and length (Neumann et al. 2012). Fish outside the standard's range of lengths are
    left out. Each size class runs up to the start of the next. Intervals use Student's t, over
    samples where they are named.",
  weight = "A straight line is fitted by least squares to the logarithms of weight and length.",
  length_at_age = "An age-length key gives each measured fish the ages found in its length class,
    water and year. Fish shorter than any that were aged are left out.
    Mean lengths weight each aged fish by the number measured over the number aged in its class
    (Bettoli and Miranda 2001). Standard errors allow for both stages of sampling. Mean weights are
    found in the same way. An aged fish that was not weighed takes the weight of its length.",
  growth = "The curve of von Bertalanffy (1938) is fitted by least squares to the aged fish,
    weighted as for mean length at age. Sexes and seasons are pooled. The asymptotic length is the
    mean length that old fish approach, K is how fast they approach it, and t0 is the age at which
    the curve is zero.",
  mortality = "A catch curve is a line through the logarithm of the catch at each age, from the
    commonest age of 1 or more to the oldest, by weighted regression (Maceina and Bettoli 1998).
    Its slope is -Z, and annual mortality is 1 - exp(-Z). It assumes that recruitment has no trend,
    and that the gear catches those ages equally well. A plus group is left out.",
  year_classes = "The catch of each age in each year is modelled as the strength of its year class,
    reduced by a steady mortality, with an allowance for young fish that the gear misses. Only the
    shares of ages within each year are used. A year class that has barely been seen is drawn
    towards its neighbours, and has a wide interval."
)

ltrm_gear_words <- c(
  D = "day electrofishing", N = "night electrofishing", F = "fyke net", M = "mini fyke net",
  X = "tandem fyke net", Y = "tandem mini fyke net", HS = "small hoop net", HL = "large hoop net",
  GR = "gill net across the shore", GL = "gill net along the shore", S = "seine", T = "trawl",
  TP = "plankton trawl", TA = "anchored trammel net", TD = "drifting trammel net"
)

# These two spell out the gear codes of an LTRM export.
gear_words <- function(gears, survey) {
  gears <- label_text(gears)
  known <- !is.null(survey[["barcode"]]) & gears %in% names(ltrm_gear_words)
  replace(gears, known, ltrm_gear_words[gears[known]])
}

gear_key <- function(survey) {
  used <- if (!is.null(survey[["barcode"]])) intersect(names(ltrm_gear_words), survey[["gear"]])
  if (length(used) > 0) paste0(paste(used, ltrm_gear_words[used], sep = ": ", collapse = "; "), ".")
}

method_paragraphs <- function(topics, survey) {
  topics <- intersect(names(topic_methods), topics)
  kinds <- unique(tolower(survey[["length_type"]][is_other_length(survey)]))
  c(
    General = paste0(
      "Figures in brackets are 95% confidence intervals. ",
      if (length(kinds) > 0) {
        paste0("The survey has ", paste(kinds, collapse = " and "), " lengths, used as recorded. ")
      } else {
        "Lengths are taken to be total lengths. "
      },
      if (length(varying_columns(survey, attr(survey, "design")$gear)) > 0) {
        "A species' main gear in a water is the one with the heaviest catch, judged from lengths. "
      },
      if (getOption("riverpop.units") == "imperial" && !all(in_inches(survey))) {
        "Size classes are published in both systems, and fish are classed in that of their record. "
      },
      "The report was made with the R package riverpop ", utils::packageVersion("riverpop"), "."
    ),
    Gears = gear_key(survey),
    setNames(
      gsub("\\s+", " ", topic_methods[topics]),
      c(if ("summary" %in% topics) "Summary", topic_titles(setdiff(topics, "summary")))
    )
  )
}

# Most species' standards are known to us only by the author and year that FSA gives.
works_cited <- c(
  "Bettoli and Miranda 2001" = "A cautionary note about estimating mean length at age with
    subsampled data. NAJFM 21:425-428.",
  "Gabelhouse 1984" = "A length-categorization system to assess fish stocks. NAJFM 4:273-285.",
  "Korn and Graubard 1998" = "Confidence intervals for proportions with small expected number of
    positive counts estimated from survey data. Survey Methodology 24:193-201.",
  "Maceina and Bettoli 1998" = "Variation in largemouth bass recruitment in four mainstream
    impoundments on the Tennessee River. NAJFM 18:998-1003.",
  "Murphy et al. 1990" = "Evaluation of the relative weight (Wr) index, with new applications to
    walleye. NAJFM 10:85-97.",
  "Neumann et al. 2012" = "Length, weight, and associated indices. Chapter 14 in Fisheries
    Techniques, 3rd edition. American Fisheries Society.",
  "Ogle et al. 2026" = "FSA: Simple Fisheries Stock Assessment Methods. R package version 0.10.1.",
  "von Bertalanffy 1938" = "A quantitative theory of organic growth. Human Biology 10:181-213.",
  "Wilson 1927" = "Probable inference, the law of succession, and statistical inference. Journal of
    the American Statistical Association 22:209-212."
)

# The works that the `methods` cite, and the `sources` of the species' standards.
reference_list <- function(methods, sources) {
  text <- gsub("[()]", "", toString(methods))
  works <- c(Filter(function(work) grepl(work, text, fixed = TRUE), names(works_cited)), sources)
  works <- unique(c(works, if (!all(works %in% names(works_cited))) "Ogle et al. 2026"))
  works <- works[order(tolower(works))]
  details <- sub("NAJFM", "North American Journal of Fisheries Management", works_cited[works])
  details[is.na(details)] <- "A source of size classes or standard weights, in Ogle et al. (2026)."
  sprintf("%s. %s", cited(works), details)
}
