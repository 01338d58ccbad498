# What a lake says of itself: notes on what was done with the survey, and doubts of what may
# mislead. Both are kept with it, to be printed and written in a memo.

lake_note <- function(...) rlang::signal(paste0(...), "riverpop_lake_note")

# The problem is in words that need no R. Its `cure` may have code.
lake_doubt <- function(..., cure) {
  parts <- c(problem = squeezed(paste0(...)), cure = squeezed(cure))
  rlang::signal("", "riverpop_lake_doubt", parts = parts)
}

# The `value` of some code, with its `notes` and `doubts`, which are raised once it has succeeded.
with_lake_doubts <- function(code) {
  notes <- character()
  doubts <- list()
  value <- withCallingHandlers(
    code,
    riverpop_lake_note = function(note) notes <<- c(notes, squeezed(note$message)),
    riverpop_lake_doubt = function(doubt) doubts <<- union(doubts, list(doubt$parts))
  )
  for (doubt in doubts) {
    text <- literal(doubt)
    caution(text[["problem"]], i = text[["cure"]], class = "riverpop_lake_warning")
  }
  list(value = value, notes = notes, doubts = doubts)
}

doubt_what_if <- function() {
  lake_doubt(
    "This is a what-if, not the lake that was surveyed. Too few fish were aged to measure mortality,
     so nothing checks the assumed survival and exploitation.",
    cure = "Age some fish from each length class, and add them to the survey."
  )
}

doubt_stocked_survival <- function(whose) {
  lake_doubt(
    "The stocking of ", whose, " rests on a guess, that ", range_words(usual_stocked_survival),
    " of the stocked fish reach age 1.",
    cure = "Give `regulation()` the `stocked_survival` of your own hatchery fish, as a range."
  )
}

# Says where the model and the survey part, and what could explain it.
doubt_check <- function(check, few) {
  table <- check$table
  fails <- table$measure[table$agrees %in% FALSE]
  what_if <- is.na(table$survey[table$measure == "z"])
  above <- function(measure) (table$model > table$survey)[table$measure == measure]
  versus <- function(measure, what) {
    words <- check_words(table[table$measure == measure, ])
    paste0("The model's ", what, " is ", words$model, ", but the survey's is ", words$survey, ". ")
  }
  if ("z" %in% fails || few) {
    lake_doubt(
      if ("z" %in% fails) versus("z", "total mortality, Z,"),
      if (few) "Few of the lakes drawn match the survey's Z, so the ranges are not to be trusted. ",
      if (above("z")) {
        "The assumed exploitation and natural mortality kill more fish than the survey shows. They
         may be too high, or the gear favours old fish, or recruitment has been falling."
      } else {
        "The assumed exploitation and natural mortality kill fewer fish than the survey shows. They
         may be too low, or the gear misses old fish, or recruitment has been rising."
      },
      cure = "Check `exploitation`, `survival` and today's limits, or give wider ranges."
    )
    # The rest would follow from that.
    if ("z" %in% fails) {
      return(invisible())
    }
  }
  for (measure in utils::head(intersect(c("psd", "psd_preferred"), fails), 1)) {
    lake_doubt(
      versus(measure, c(psd = "PSD", psd_preferred = "PSD-P")[[measure]]),
      if (what_if) {
        paste("The assumed mortality may be too", if (above(measure)) "low. " else "high. ")
      },
      if (above(measure)) {
        "Young year classes may be strong, or the gear misses large fish, or old fish die faster."
      } else {
        "Young year classes may be weak, or the gear favours large fish, or fishing has risen."
      },
      cure = if (what_if) {
        "Look at `autoplot()`, and try another `survival`, `exploitation` or `growth`."
      } else {
        "Look at `autoplot()`. More `years`, or another `gear`, would tell which."
      }
    )
  }
  if ("length_at_age" %in% fails) {
    lake_doubt(
      versus("length_at_age", in_shown_units("mean length at age (mm)")$label),
      "Its growth curve does not suit these fish.",
      cure = "Look at `autoplot()`. Check the ages, or try another `growth`."
    )
  }
  if (!is.null(check$usual)) {
    lake_doubt(
      "To match the lengths, the gear must miss half of the fish of ",
      with_unit(round(check$gear[["midpoint"]]), "mm"), ", but those of the catch curve average ",
      with_unit(round(check$usual), "mm"), ". If it does, mortality is higher than the survey's. If
       not, young year classes are weak.",
      cure = "Look at `autoplot()`. More `years`, or another `gear`, would tell which."
    )
  }
}

# What may mislead in the `runs` of compare_regulations().
doubt_outcomes <- function(runs) {
  for (name in names(runs)[-1]) {
    run <- runs[[name]]
    if (run$lost > 0.05) {
      lake_doubt(
        "Under \"", name, "\" the stock dies out in ", percent(run$lost), " of the draws.",
        if (run$lost < 1) " Its mean weight and PSD are those of the rest.",
        cure = "`tidy(x, \"years\")` shows how fast it falls."
      )
    }
    if (isTRUE(run$short > 0.5) && !identical(run$rules[["quota"]], runs$today$rules[["quota"]])) {
      lake_doubt(
        "Anglers who fish as hard as today do not reach the quota of \"", name, "\" in ",
        percent(run$short), " of the draws, so there it has no effect.",
        cure = "To try harder fishing, give as the option a function that changes `harvest.rate`."
      )
    }
  }
  if (isTRUE(runs$today$shares[["harvested"]] < 1e-3)) {
    lake_doubt(
      "Almost no fish are kept today, so the changes in the catch mean little as percentages.",
      cure = "Compare the column `estimate` instead."
    )
  }
  if (isTRUE(runs$today$shares["n_preferred"] < 1e-3)) {
    lake_doubt(
      "Almost no fish reach preferred length today, so a change in their number means little.",
      cure = "Give `fit_lake()` `sizes` that these fish reach."
    )
  }
}
