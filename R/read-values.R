# Turns cells of text into numbers and dates, or says which cell is at fault.

missing_words <- c("", "na", "n/a", "#n/a", "nan", "null", ".", "-", "--", "\u2013", "\u2014", "?")

is_missing_cell <- function(text, dialect) {
  on_distinct(text, function(text) tolower(text) %in% dialect$na)
}

quoted <- function(text) toString(paste0("\"", text, "\""))

# Refuses all of a sheet's odd cells at once, if it has any. `odd` has their positions, for each
# of `columns`. Cells that are `needed` have only the `cures` given, and no way to pass over them.
fail_at_cells <- function(sheet, columns, odd, fault, cures = NULL, needed = FALSE) {
  if (sum(lengths(odd)) == 0) return()
  header <- rep(sheet$header[columns], lengths(odd))
  text <- unlist(Map(`[`, sheet$cells[columns], odd), use.names = FALSE)
  row <- sheet$row[unlist(odd)]
  fault <- ifelse(grepl("^[-\u2212][0-9.,]+$", text) & !needed, "is negative", fault)
  cells <- sprintf("Row %d has \"%s\" under %s, which %s.", row, text, header, fault)
  most <- if (needed) 2 else 20
  over <- list(
    "If they mean missing" = list(na = unique(text)),
    "If those rows hold no fish" = list(skip_rows = sort(unique(row)))
  )
  refuse(
    "{.file {sheet$name}} has {count_of(length(row), 'cell')} that cannot be read.",
    literal(cells[utils::head(order(row), most)]),
    if (length(row) > most) "There are {length(row) - most} more.",
    if (!needed) "Correct them in the file.",
    cures = c(cures, over[!needed & c(length(unique(text)) <= 30, length(unique(row)) <= 200)])
  )
}

# The decimal mark that most of these cells plainly show, or NULL.
marked_decimal <- function(text) {
  text <- grep("^[-+]?[0-9 ']*[.,][0-9., ]*[0-9]([eE][-+]?[0-9]+)?$", text, value = TRUE)
  text <- text[!grepl(either_mark, text)]
  last <- sub(".*([.,])[^.,]*$", "\\1", text)
  votes <- ifelse(grepl("([.,]).*\\1", text), chartr(".,", ",.", last), last)
  if (length(votes) > 0) (if (mean(votes == ",") > 0.5) "," else ".")
}

either_mark <- "^[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}$"

# The decimal mark that the given columns use. "1,234" and "1.234" could be read
# either way, so they are settled by other values, or else by the separator.
decimal_mark <- function(sheet, columns, dialect) {
  text <- unique(unlist(lapply(sheet$cells[columns], distinct_text)))
  mark <- sheet$decimal %||% dialect$decimal %||% marked_decimal(sub(" ?[a-zA-Z]+$", "", text))
  text <- if (is.null(mark)) grep(either_mark, text, value = TRUE)
  doubtful <- text[sheet$separator == ";" | sheet$separator != "," & grepl(",", text)]
  cures <- cures_for("decimal", c(",", "."), "If the decimal mark is a %s", c("comma", "point"))
  odd <- if (length(doubtful) > 0) lapply(sheet$cells[columns], \(text) which(text %in% doubtful))
  fail_at_cells(sheet, columns, odd, "could hold a decimal mark or a thousands mark", cures, TRUE)
  mark %||% "."
}

# NA for text that is not a number with this decimal mark.
text_to_number <- function(text, decimal) {
  text <- chartr("\uff10-\uff19\uff0e\u2212", "0-9.-", text) # and full-width figures
  thousands <- paste0("[ '\u2019", chartr(".,", ",.", decimal), "]")
  grouped <- grepl(sprintf("^[-+]?[0-9]{1,3}(%s[0-9]{3})+([%s][0-9]*)?$", thousands, decimal), text)
  text[grouped] <- gsub(thousands, "", text[grouped])
  number <- sprintf("^[-+]?([0-9]+[%1$s]?[0-9]*|[%1$s][0-9]+)([eE][-+]?[0-9]+)?$", decimal)
  numbers <- as.numeric(chartr(",", ".", replace(text, !grepl(number, text), NA)))
  replace(numbers, !is.finite(numbers), NA)
}

# A matrix of the groups that `pattern` captures, with NA where it does not match the whole text.
captured <- function(text, pattern) {
  found <- regexpr(paste0("^(?:", pattern, ")$"), text, perl = TRUE)
  start <- attr(found, "capture.start")
  parts <- substring(text, start, start + attr(found, "capture.length") - 1)
  matrix(replace(parts, rep(found < 0, ncol(start)), NA), ncol = ncol(start))
}

# Whether cells start as a number does, whatever their decimal mark.
is_numeral <- function(text) grepl("^[-+<>=~\u2212\u2264\u2265 ]*[.,]?[0-9]", text)

# Numbers, with NA for missing and odd cells. `prepare` may first rewrite the text,
# as "8+" to "8".
cell_numbers <- function(text, dialect, signed = FALSE, prepare = identity) {
  on_distinct(text, function(text) {
    numbers <- text_to_number(prepare(text), dialect$decimal %||% ".")
    replace(numbers, is_missing_cell(text, dialect) | !signed & numbers < 0, NA)
  })
}

# The positions of cells that are neither missing nor among `numbers`.
odd_cells <- function(text, numbers, dialect) {
  absent <- which(is.na(numbers))
  absent[!is_missing_cell(text[absent], dialect)]
}

# As cell_numbers(), but any odd cell is an error. It names those of `others` too.
read_numbers <- function(sheet, column, dialect, signed = FALSE, others = NULL) {
  numbers <- cell_numbers(sheet$cells[[column]], dialect, signed)
  if (length(odd_cells(sheet$cells[[column]], numbers, dialect)) > 0) {
    columns <- union(column, others)
    odd <- function(text, signed) odd_cells(text, cell_numbers(text, dialect, signed), dialect)
    odd <- Map(odd, sheet$cells[columns], signed & columns == column)
    fail_at_cells(sheet, columns, odd, "is not a number")
  }
  numbers
}

# The year, month and day in each text. Where day and month are both numbers and
# the year is last, `open` is TRUE, and `order` says which comes first.
date_parts <- function(text, order = "mdy") {
  text <- sub("([ T]+[0-9]{1,2}:[0-9]{2}.*)$", "", text)
  text <- sub("^((19|20|21)[0-9]{2})([01][0-9])([0-3][0-9])$", "\\1-\\3-\\4", text)
  serial <- grepl("^[1-7][0-9]{4}([.,][0-9]+)?$", text)
  text[serial] <- format(as.Date(as.numeric(substr(text[serial], 1, 5)), origin = "1899-12-30"))
  field <- paste0("[^0-9]*?([0-9]+(?![0-9])|", paste(tolower(month.abb), collapse = "|"), ")")
  fields <- captured(tolower(text), paste0(strrep(field, 3), "[^0-9]*"))
  month <- matrix(match(fields, tolower(month.abb)), ncol = 3)
  value <- ifelse(is.na(month), suppressWarnings(as.numeric(fields)), month)
  year_first <- grepl("^[0-9]{4}$", fields[, 1])
  century <- ifelse(nchar(fields[, 3]) > 2, 0, ifelse(value[, 3] < 69, 2000, 1900))
  open <- !is.na(fields[, 1]) & !year_first & rowSums(!is.na(month)) == 0
  day_first <- !is.na(month[, 2]) | open & order == "dmy"
  list(
    year = ifelse(year_first, value[, 1], value[, 3] + century),
    month = ifelse(year_first | day_first, value[, 2], value[, 1]),
    day = ifelse(year_first, value[, 3], ifelse(day_first, value[, 1], value[, 2])), open = open
  )
}

# Whether day or month comes first in these `columns` of text, or NULL if nothing shows it.
date_order <- function(columns, dialect) {
  text <- unique(unlist(lapply(columns, distinct_text)))
  parts <- date_parts(as.character(text))
  votes <- c(mdy = sum(parts$open & parts$day > 12), dmy = sum(parts$open & parts$month > 12))
  # Else the order may make no difference, or full stops may show that the day is first.
  alike <- !any(parts$open & parts$day != parts$month)
  hints <- c(mdy = alike, dmy = all(grepl(".", text[parts$open], fixed = TRUE)))
  dialect$date_order %||% if (any(c(votes, hints) > 0)) names(which.max(c(votes, hints)))
}

# NA for text that is not a date.
text_to_date <- function(text, order) {
  on_distinct(text, function(text) {
    parts <- date_parts(text, order)
    as.Date(paste(parts$year, parts$month, parts$day), format = "%Y %m %d")
  })
}

# A column that we know nothing about: numbers if it all is, and otherwise text. Codes that
# would change as numbers stay text: 007, 12E3, and 1.10 under a header such as "Site".
read_other <- function(text, dialect, header = "") {
  absent <- is_missing_cell(text, dialect)
  numbers <- on_distinct(text, function(text) text_to_number(text, dialect$decimal))
  is_code <- any(grepl("^0[0-9]|^[0-9]{16}|^[0-9]+[eE][0-9]+$", distinct_text(text))) ||
    has_telling_zeros(distinct_text(text), header)
  replace(if (is_code || anyNA(numbers[!absent])) text else numbers, absent, NA)
}

# Whether 1.10 is written beside 1.1, or beside 1.2 in a column that names samples or fish.
has_telling_zeros <- function(text, header) {
  text <- grep("^[0-9]+[.,][0-9]+$", text, value = TRUE)
  padded <- grep("[1-9]0+$", text, value = TRUE)
  words <- header_words(header)
  length(padded) > 0 && length(unique(nchar(sub(".*[.,]", "", text)))) > 1 && (
    grepl(code_header, words) || any(sub("0+$", "", padded) %in% text) &&
      !has_word(words, c(sample_words, "effort", unit_words)) && !grepl("[(]", header)
  )
}

code_header <- paste0(
  "(site|station|stn|sample|net|trap|set|haul|tow|run|transect|reach|section|plot|grid|zone|",
  "location|loc|event|tag|fish|code|\\bid|\\bno|number|name) ?(id|no|nr)?$"
)
