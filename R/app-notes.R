# The package's messages as notes, in words that need no R, each for its `place` on the page.

new_note <- function(place, text, kind = "error", ...) {
  list(place = place, text = text, kind = kind, ...)
}

# Those of the reader keep their `doubts`, from which the Data view makes its buttons. Its message
# has a text for each thing that it `said`.
condition_note <- function(condition, place) {
  kind <- intersect(c("error", "warning", "message"), class(condition))[1]
  text <- condition$said %||% condition$doubts$doubt[1] %||% conditionMessage(condition)
  new_note(place, vapply(text, plain_words, "", USE.NAMES = FALSE), kind, doubts = condition$doubts)
}

notes_of_kind <- function(notes, kind) Filter(function(note) note$kind == kind, notes)

note_texts <- function(notes) unique(as.character(unlist(lapply(notes, `[[`, "text"))))

# What the page calls the arguments and functions that the package's messages name.
argument_words <- c(
  min_length = "the minimum length", max_length = "the maximum length", slot = "the protected slot",
  bag = "a bag limit", quota = "a quota", today = "today's regulation", survey = "the survey",
  maturity = "the length at maturity", sizes = "the size classes", growth = "a growth curve",
  exploitation = "the exploitation", survival = "the natural survival", years = "years",
  steepness = "the steepness", gain = "the gain in length", abundance = "the size of the stock",
  per_trip = "the catch on a trip", smallest_kept = "the smallest fish kept", gear = "gear",
  stocked_survival = "the survival to age 1", stocked_share = "the share that were stocked",
  tagged = "tagged", returned = "returned", reporting = "reporting", loss = "tag loss",
  species = "species", water = "water", file = "the file", sheet = "the choice of sheet",
  columns = "the choice of columns", units = "the choice of units", profile = "the profile",
  samples = "the table of samples", ages = "the table of ages",
  header_row = "the header's row, in the menu below", encoding = "the encoding, in the menu below",
  decimal = "the decimal mark, in the menu below", options = "the list of options",
  date_order = "the order of dates, in the menu below", "fit_lake()" = "the model",
  "autoplot()" = "the plot", "write_profile()" = "this page", "read_survey()" = "this page",
  "regulation()" = "the regulation", "?survey_design" = "\"The unit of effort\" below"
)

# A message less its sentences of code, and less any folder of the server.
plain_words <- function(text) {
  folders <- "(?<![^\\s'\"`(])(/(?! )|[A-Z]:[/\\\\])([^\n/\\\\'\"]+[/\\\\])+"
  text <- gsub(folders, "", text, perl = TRUE)
  text <- with_inches(cli::ansi_strip(text))
  for (name in names(argument_words)) {
    text <- gsub(paste0("`", name, "`"), argument_words[[name]], text, fixed = TRUE)
  }
  text <- gsub("\\b(the|another|lower|higher|smaller)\\s+(the|a) ", "\\1 ", text)
  text <- gsub(", as (.*? below) shows", ", under \\1", text, perl = TRUE)
  text <- gsub("\nCaused by .*?:\n", "\n", text, perl = TRUE)
  text <- squeezed(strsplit(text, "\n[!*xi\u2022\u2139\u2716] ")[[1]])
  text <- gsub("(, as in|,? with|:) `[^`]*[(=][^`]*`(?=[.,]( |$))", "", text, perl = TRUE)
  sentences <- unlist(strsplit(text, "(?<=[.?]) ", perl = TRUE))
  kept <- !grepl("`", sentences, fixed = TRUE) | seq_along(sentences) == 1
  paste(capitalise(gsub("`|[(][)]`", "", sentences[kept])), collapse = " ")
}

# Most of the package's messages are metric.
with_inches <- function(text) {
  if (identical(getOption("riverpop.units"), "imperial")) {
    found <- gregexpr("[0-9][0-9,.]* mm\\b", text)
    mm <- regmatches(text, found)[[1]]
    inches <- length_words(suppressWarnings(as.double(gsub("[, m]", "", mm))))
    regmatches(text, found) <- list(sprintf("%s (%s)", mm, inches))
  }
  text
}
