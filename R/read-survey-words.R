# The words that headers are made of. An agency's own spellings belong in its profile.
#
# A header fits a role in one of three ways, and its rank says which:
#   under 10   it is one of the `usual` headers, which are in order of preference;
#   under 20   it is a `core` word with any `extra` words and a unit, in any order;
#   20         it has a core word among unknown ones, so its values must bear it out;
#   30         it looks like the role, but is only ever suggested.
# Patterns are matched with case and punctuation taken out.

any_of <- function(...) paste0("(?:", paste(c(...), collapse = "|"), ")")

capture_words <- c(
  "fish", "(?:at)?(?:cap(?:t|ture|tured)?|sampling|collection)", "at(?:catch|harvest)", "of", "the"
)
measure_words <- c(
  capture_words, "mean", "average", "avg", "ave?", "meas(?:ured?|urement)?", "obs(?:erved)?",
  "est(?:imated?)?", "final", "ind(?:iv|ividual)?", "specimen", "field", "fresh", "value", "atage"
)
structure_words <- c(
  "oto(?:lith)?s?", "scales?", "spines?", "(?:fin)?rays?", "cleithr(?:um|a)", "opercl?e",
  "operculum", "vertebrae?", "rings?", "annul(?:i|us)"
)

survey_words <- list(
  length = list(
    usual = c(
      "(fish)?(tl|tot(al)?l(en|ength)?|lengthtotal|lengthtl|totallengthtl)|total(?=mm|cm|in)",
      "(fish|body)?(length|len|lngth|lgth|leng)", "length(group|class|bin)|size|l",
      "fl|forkl(en|ength)?|lengthfork|fork(?=mm|cm|in)",
      "sl|(standard|std)l(en|ength)?|standard(?=mm|cm|in)"
    ),
    core = c(
      "lengths?", "lenght", "leng?", "ln?gth", "lngt", "[tfs]len(?:gth)?", "[tfs]l", "longueur",
      "lae?nge", "lengde", "talla"
    ),
    extra = c(
      measure_words, "tot(?:al)?", "fork", "standard", "std", "body", "group", "grp", "class",
      "bin", "interval", "cat(?:egory)?", "mid(?:point)?", "size"
    ),
    # Total length is preferred.
    order = c("tot|^tl|tl$", "", "fork|^fl|fl$", "standard|std|^sl|sl$")
  ),
  weight = list(
    usual = c("(fish|body|wet|total|tot)?(weight|wt|wgt|wght|mass)", "w|tw"),
    core = c("weights?", "wieght", "wg?h?t", "rwt", "mass", "poids", "gewicht", "vekt", "peso"),
    extra = c(measure_words, "tot(?:al)?", "body", "wet", "whole", "round", "live")
  ),
  age = list(
    usual = c(
      "(fish|final|consensus)?age(years|yrs|yr|y)?",
      "age(class|group|atcapture)|(otolith|scale|spine|est|estimated)age"
    ),
    core = c("ages?", "edad", "annuli", "(?:ring|annul(?:i|us))count"),
    extra = c(
      measure_words, structure_words, "tot(?:al)?", "consensus", "agreed", "assigned", "true",
      "known", "best", "read", "class", "group", "grp", "decimal"
    ),
    order = c("final|consensus|agreed|true|known|best", ""),
    like = c(structure_words, "readers?", "agers?", "read")
  ),
  count = list(
    usual = c(
      "(fish|total)?count|(number|no|num)(of)?(fish|caught)|(total)?catch|fishcaught",
      "freq(uency)?|quantity|qty|n", "number|no|num"
    ),
    core = c(
      "counts?", "cnt", "numbers?", "num", "nbr", "no", "freq(?:uency)?", "quantity", "qty",
      "catch", "caught", "abundance", "individuals", "tally", "samplesize", "anzahl", "antall?",
      "n(?:fish|caught|ind)", "tot(?:al)?fish", "fish(?:measured|sampled|counted|collected|aged)"
    ),
    extra = c(
      "fish", "of", "the", "tot(?:al)?", "meas(?:ured)?", "sampled", "counted", "collected",
      "captured", "obs(?:erved)?", "ind(?:iv)?", "specimens", "atage", "atlength", "aged"
    ),
    # These number the fish or the catches.
    never = "^(fish|catch|ind|indiv|obs|specimens?)(no|num|number|nbr)$"
  ),
  species = list(
    usual = c("species(code|name)?|spp(code)?|sp|fishcode|fishspecies", "commonname|taxon"),
    core = c(
      "species", "spec(?:ie)?", "sp[pc]?", "tax(?:on|a)", "espece", "especie",
      "(?:common|com|scientific|sci|latin|fish)name"
    ),
    extra = c(
      "fish", "of", "code", "cd", "name", "id", "abbr(?:ev|eviation)?", "alpha", "common",
      "scientific", "latin"
    ),
    order = c("name|common", "")
  ),
  date = list(
    usual = "(sample|survey|capture|collection|catch)?date", core = "date",
    extra = c(capture_words, "sampled?", "survey", "caught", "collected")
  ),
  year = list(
    usual = "(sample|survey|capture)?(year|yr)", core = c("year4?", "yr"),
    extra = c(capture_words, "sampled?", "survey", "caught", "collected")
  )
)

measure_roles <- c("length", "weight", "age", "count")

# With one of these words, a header is about something other than the fish.
not_fish_words <- any_of(
  "nets?", "mesh", "gear", "reach", "site", "station", "transect", "tow", "haul", "trawl", "trap",
  "set", "line", "boat", "vessel", "stream", "river", "lake", "section", "shore(?:line)?", "run",
  "pass", "tag", "id", "units?", "uom", "type", "method", "code", "flag", "source", "notes?",
  "comments?", "date", "time", "effort", "day", "hooks?", "page", "record", "serial", "card",
  "envelope", "vial", "structure", "quality", "confidence", "ft", "km", "bait",
  "sweep", "warp", "door", "floy", "pit"
)

# With one of these, it is another measure of the fish.
other_measure_words <- any_of(
  "min(?:imum)?", "max(?:imum)?", "sd", "se", "cv", "var", "stdev", "dev", "error", "ci", "range",
  "lower", "upper", "log", "ln", "bc", "back", "pred(?:icted)?", "rel(?:ative)?", "delta", "diff",
  "change", "gain", "inc(?:rement)?", "rad(?:ius)?", "gonads?", "ovary", "liver", "stomach", "gut",
  "gutted", "dressed", "dry", "eggs?", "head", "jaw", "prey", "maturity", "recap(?:ture)?",
  "percent", "perc", "pct", "prop", "ratio", "per", "batch", "bulk", "sample", "fw", "sw", "sea",
  "ocean", "freshwater", "saltwater", "smolt", "target", "snout", "gape", "fin", "fillet",
  "carcass", "roe", "catch", "harvest", "landed", "stock(?:ing|ed)?"
)

# A column with one of these words is never suggested as a measure on its values alone.
sample_words <- any_of(
  "(?:decimal ?)?(?:lat(?:itude)?|long?(?:itude)?)", "[a-z]*(?:east|north)ing", "utm", "elev[a-z]*",
  "[a-z]*depth", "temp[a-z]*", "secchi", "cond[a-z]*", "ph", "year", "yr", "month", "week",
  "hours?", "minutes?", "sec(?:onds)?", "sex", "stage", "mat", "cohort", "[a-z]*marks?",
  "recap[a-z]*", "value", "dist(?:ance)?", "width", "[a-z]+id", "fecundity", "biomass", "cpue",
  "density"
)
unrelated_words <- any_of(not_fish_words, other_measure_words, sample_words, "no", "area", "ha")

# Sizes in mm, g and years, in order of preference. European ages have a rule of their own.
unit_sizes <- list(
  length = c(mm = 1, cm = 10, "in" = 25.4, m = 1000),
  weight = c(g = 1, kg = 1000, oz = 28.349523125, lb = 453.59237, mg = 0.001),
  age = c(years = 1, months = 1 / 12, weeks = 7 / 365.25, days = 1 / 365.25, european = NA)
)

unit_words <- c(
  mm = "mm|millimet(er|re)s?", cm = "cm|centimet(er|re)s?", "in" = "in|inch(es)?",
  m = "met(er|re)s?", kg = "kgs?|kilo(gram)?s?", g = "g|gms?|gr|gram(me)?s?", oz = "oz|ounces?",
  lb = "lbs?|pounds?", mg = "mg|milligrams?", years = "years?|yrs?|y",
  months = "months?|mons?|mos?|mths?", weeks = "weeks?|wks?", days = "days?",
  european = "euro(pean)?"
)
