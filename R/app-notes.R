# The package's warnings and errors as notes, in words that need no R, each beside its `place`.

new_note <- function(place, text, kind = "error") {
  list(place = place, text = text, kind = kind)
}

warning_note <- function(condition, place) {
  if (!is_a(condition, "mesh_warning")) {
    return(new_note(place, plain_words(condition), "warning"))
  }
  # Any step may find this, but its cure is among the fish's settings.
  cure <- "See the length classes, under \"Maturity, numbers and sizes\"."
  new_note("fish", paste(plain_words(condition), cure), "warning")
}

# What the page calls the arguments that the package's messages name.
argument_words <- c(
  min_length = "the minimum length", max_length = "the maximum length", slot = "the protected slot",
  slot_min = "the start of the slot", slot_max = "the end of the slot", bag = "a bag limit",
  quota = "a quota", linf = "the asymptotic length",
  recruit_length.mean = "the length at age 1",
  maturity = "the length at maturity", sizes = "the sizes", bins = "the number of length classes",
  file = "the file", sheet = "the Sheet menu", columns = "the choice of columns",
  units = "the choice of units", header_row = "the header's row, in the menu below",
  encoding = "the encoding, in the menu below", decimal = "the decimal mark, in the menu below",
  date_order = "the order of dates, in the menu below", stock_recruit = "recruitment",
  lengths = "the model's lengths", range = "the possible rates of fishing"
)

# A condition in words that need no R: its problem, and any advice that holds no code.
plain_words <- function(condition) {
  text <- condition$doubts$doubt[1] %||% cli::ansi_strip(conditionMessage(condition))
  for (name in names(argument_words)) {
    text <- gsub(paste0("`(\\w+[.])?", name, "`"), argument_words[[name]], text)
  }
  parts <- condition_parts(simpleCondition(with_inches(text)))
  advice <- strsplit(parts$advice, "(?<=[.?]) ", perl = TRUE)[[1]]
  paste(c(parts$problem, capitalise(advice[!grepl("`", advice, fixed = TRUE)])), collapse = " ")
}

# The package's messages are metric.
with_inches <- function(text) {
  if (identical(getOption("riverpop.units"), "imperial")) {
    found <- gregexpr("[0-9][0-9,.]* mm\\b", text)
    mm <- regmatches(text, found)[[1]]
    inches <- length_words(suppressWarnings(as.double(gsub("[, m]", "", mm))))
    regmatches(text, found) <- list(sprintf("%s (%s)", mm, inches))
  }
  text
}
