# Tables with a column for each age, year or length group.

# For each layout, a function of headers in lower case. It returns the `label` that
# each gives its fish (NA if none), any `prefix` before that, and whether the header
# is `bare`, so that it could belong to another layout.
wide_layouts <- list(
  year = function(header) {
    parts <- captured(header, paste0(
      "([a-z ._#-]*?)[ ._-]*((?:19|20)[0-9]{2})(?:[/-][0-9]{2,4})?|",
      "((?:.*[ ._])?(?:year|yr)|y)[ ._'-]*([0-9]{2})"
    ))
    short <- as.integer(parts[, 4])
    short <- short + ifelse(short > as.integer(format(Sys.Date(), "%y")) + 1L, 1900L, 2000L)
    list(
      label = ifelse(parts[, 2] == "", short, parts[, 2]), bare = FALSE,
      prefix = sub("(year|yr|^[a-z])[ ._-]*$", "", paste0(parts[, 1], parts[, 3]))
    )
  },
  age = function(header) {
    roman <- "(?:i{1,3}|i?[vx]|[vx]i{1,3})\\+?"
    age <- paste0("((?:>=?|\u2265)? ?[0-9]{1,2} *(?:\\+|[ ._-]*plus)?|yoy|", roman, ")")
    parts <- captured(header, paste0(
      "(?:(.*?)[ ._-]*(age|ages)(?: ?(?:class|group|\\(?y[a-z]*\\)?))?|(a|x))?[ ._-]*", age,
      "( ?(?:years?|yrs?|y))?"
    ))
    label <- age_text(parts[, 4])
    list(
      label = replace(label, !is_numeral(label), NA),
      prefix = sub("[ ._]at$", "", parts[, 1]),
      bare = parts[, 2] == "" & parts[, 3] != "a" & parts[, 5] == ""
    )
  },
  length = function(header) {
    header <- restore_ranges(header)
    number <- "[0-9]{1,4}(?:[.,][0-9]+)?"
    parts <- captured(header, paste0(
      "([^0-9<>]*?)[ ._-]*([<>]=?)? ?(", number, ")(?: ?(?:[-_\u2013]|to) ?", number,
      ")? ?[+]?[ ._]*[([]?([a-z]*)[])]?[+]?"
    ))
    named <- header_roles(parts[, 1], "length") %in% "length"
    unit <- match_headers(paste(parts[, 1], parts[, 4]), "length")$unit
    fits <- (named | parts[, 1] %in% c("", "x")) & (parts[, 4] == "" | !is.na(unit))
    label <- ifelse(parts[, 2] %in% c("<", "<="), "0", chartr(",", ".", parts[, 3]))
    ranges <- any(fits & grepl("[0-9]{3} ?([-_\u2013]|to) ?[0-9]{3}", header))
    list(
      label = replace(label, !fits, NA), prefix = "", bare = !named & is.na(unit) & !ranges,
      unit = unit
    )
  }
)

# The layout that takes in most headers, or NULL: its `key`, `columns`, their `labels`
# and `values`, and what a prefix says that the cells `hold`.
spread_columns <- function(header, keys = names(wide_layouts)) {
  best <- NULL
  if (sum(grepl("[0-9]|yoy|\\b[ivx]+\\b", tolower(header))) < 2) keys <- NULL
  for (key in keys) {
    found <- lapply(wide_layouts[[key]](tolower(header)), rep_len, length(header))
    prefix <- replace(found$prefix, is.na(found$prefix), "")
    holds <- header_roles(prefix, c("length", "weight", "count"))
    columns <- which(!is.na(found$label) & (prefix == "" | !is.na(holds)))
    if (length(columns) <= max(length(best$columns), 1)) next
    values <- as.numeric(sub(" *[+]$", "", found$label[columns]))
    # Lengths numbered 1, 2, 3 are one fish's, at each age or by each measurer.
    numbered <- key == "length" && values[1] <= 1 && all(diff(values) == 1)
    if (numbered && length(keys) > 1 || length(unique(holds[columns])) > 1) next
    best <- list(
      key = key, columns = columns, labels = as.character(found$label[columns]), values = values,
      hold = stats::na.omit(holds[columns])[1], bare = all(found$bare[columns]),
      unit = stats::na.omit(found$unit[columns])[1], prefix = prefix[columns[1]]
    )
  }
  best
}

# The table's layout, or NULL if its rows are already records.
wide_layout <- function(sheet, choices) {
  given <- choices$columns
  twice <- intersect(names(given)[duplicated(names(given))], measure_roles)
  if (length(twice) > 0) {
    columns <- match_header(unlist(given[names(given) == twice]), sheet)
    own <- unname(sheet$header[columns])
    return(list(key = "group", columns = columns, labels = own, hold = twice, prefix = own[1]))
  }
  if (!is.null(choices$across)) {
    return(if (choices$across != "none") spread_columns(sheet$header, choices$across) %||% fail(
      "{.arg across} is {.val {choices$across}}, but {.file {sheet$name}} has no columns headed by
       {choices$across}s.",
      i = "Its columns are {.field {sheet$header}}."
    ))
  }
  roles <- c(header_roles(sheet$header), names(given))
  named <- any(given[[choices$wide %||% "count"]] %in% sheet$header)
  layout <- if (!named) spread_columns(sheet$header)
  by_year <- identical(layout$key, "year") && !is.null(choices$wide) && all(is.na(roles))
  if (by_year || !is.null(layout) && is_wide(layout, roles, sheet)) layout
}

rough_matrix <- function(sheet, columns) do.call(cbind, lapply(sheet$cells[columns], rough_numbers))

# Numbered columns may describe the fish of their row: its marks, its lengths at earlier ages, or
# its age by each reader.
about_one_fish <- function(cells, layout, roles) {
  sizes <- intersect(roles, c("length", "weight"))
  grows <- isTRUE(stats::median(cells, na.rm = TRUE) > 30) && all(diff(t(cells)) > 0, na.rm = TRUE)
  all(is.na(cells)) || layout$hold %in% sizes || are_readings(stats::na.omit(cells), layout) ||
    "length" %in% sizes && (layout$key == "length" || layout$bare && grows) ||
    length(sizes) == 2 && (layout$bare || layout$key == "year")
}

# "Age 1" and "Age 2" may be two readers' ages of one fish. Those mostly agree.
are_readings <- function(ages, layout) {
  apart <- apply(ages, 1, max) - apply(ages, 1, min)
  numbered <- layout$key == "age" && identical(layout$labels, paste(seq_len(min(ncol(ages), 4))))
  numbered && nrow(ages) > 2 && mean(apart <= pmax(1, ages[, 1] / 5)) >= 0.8 &&
    mean(apart == 0 & ages[, 1] > 0) >= 0.3
}

is_wide <- function(layout, roles, sheet) {
  if (about_one_fish(rough_matrix(sheet, layout$columns), layout, roles)) {
    return(FALSE)
  }
  ages <- layout$key == "age" && min(layout$values) < 10 &&
    min(diff(sort(unique(layout$values))), 5) < 2
  doubtful <- layout$bare && !ages || layout$key == "length" && "weight" %in% roles
  if (doubtful && !all(c("age", "length") %in% roles)) {
    groups <- unit_cures(c(if (max(layout$values) < 150) c("cm", "in"), "mm"), "length")
    refuse(
      "The columns {.val {sheet$header[layout$columns]}} of {.file {sheet$name}} could be length
       groups, ages or something else.",
      cures = c(
        lapply(groups, append, list(across = "length"), 0),
        if (layout$key == "age") list("For ages" = list(across = "age")),
        list("If each row is already one record" = list(across = "none"))
      )
    )
  }
  switch(layout$key, year = any(c("age", "length", "species") %in% roles), !layout$key %in% roles)
}

# Nothing says what the cells hold. Counts fall with age, and sizes rise.
doubt_wide_cells <- function(sheet, layout) {
  cells <- rough_matrix(sheet, layout$columns)
  steps <- if (layout$key == "age") diff(t(replace(cells, cells == 0, NA))) else diff(cells)
  rising <- layout$key != "length" && isTRUE(mean(steps > 0, na.rm = TRUE) > 0.85)
  sized <- "length" %in% header_roles(sheet$header[-layout$columns])
  sizes <- if (rising || layout$key == "year") c("length", "weight")
  holds <- if (sized) "count" else unique(c(if (!rising) "count", sizes, "count"))
  doubt(
    "{.file {sheet$name}} has a column for each {layout$key}. Its cells were read as numbers of
     fish, but nothing says that they are.",
    cures = c(
      cures_for("wide", holds, "If they are %ss"),
      if (sized) list("If each row is already one fish" = list(across = "none"))
    ),
    about = "count"
  )
}

# Numbers beside the spread columns, under a header with a figure in it, may be one more of them.
check_wide_neighbours <- function(sheet, spread, totals) {
  figured <- grep("^[^a-z]*[0-9]|^[a-z]{3}-[0-9]", tolower(sheet$header))
  for (j in setdiff(intersect(figured, (min(spread) - 1):(max(spread) + 1)), c(spread, totals))) {
    if (!"count" %in% measures_that_fit(rough_numbers(sheet$cells[[j]]))) next
    doubt(
      "The numbers under {.val {sheet$header[j]}} in {.file {sheet$name}} were not counted. If
       they are fish, write that header as the ones beside it are written.",
      about = "count"
    )
  }
}

# Turns a wide table into a row for each cell, and leaves any other as it is. The rows
# that have no cell filled are kept as `sheet$empty`.
lengthen_wide_table <- function(sheet, choices, dialect, log) {
  layout <- wide_layout(sheet, choices)
  if (is.null(layout)) {
    return(sheet)
  }
  hold <- if (is.na(layout$hold)) choices$wide %||% "count" else layout$hold
  if (hold == layout$key) fail("{.arg wide} cannot be {.val {hold}} when the columns are {hold}s.")
  unaged <- grep("^(un-?aged|not aged|no age|(age.)?unk(nown)?(.age)?)$", tolower(sheet$header))
  if (layout$key != "age" || hold != "count") unaged <- NULL
  spread <- c(layout$columns, unaged)
  totals <- if (hold == "count") row_totals(sheet, spread, log)
  told <- !is.na(layout$hold) || length(c(choices$wide, choices$across, totals)) > 0
  if (!told) doubt_wide_cells(sheet, layout)
  if (layout$key != "group") check_wide_neighbours(sheet, spread, totals)
  sheet$spread <- take_rows(column_account(sheet, numbers_by_column(sheet, dialect)), spread)
  dated <- layout$key == "length" & restore_ranges(tolower(sheet$header)) != tolower(sheet$header)
  row <- rep(seq_along(sheet$row), each = length(spread))
  labels <- c(layout$labels, character(length(unaged)))
  if (layout$key == "length") {
    labels <- paste(seq_along(labels)) # looked up in `groups`, whatever the decimal mark
    ends <- sort(unique(layout$values)) # the last group is as wide as the one before
    widths <- c(diff(ends), utils::tail(diff(ends), 1))[match(layout$values, ends)]
    sheet$groups <- list(lower = layout$values, width = widths)
  }
  values <- c(do.call(rbind, sheet$cells[spread]))
  sheet$cells <- c(take_rows(sheet$cells[-spread], row), list(rep_len(labels, length(row)), values))
  sheet$notes <- c(sheet$notes, paste0(
    "The table is wide, by ", layout$key, ". Its cells were read as ", hold, "s; `wide` sets that.",
    if (any(dated)) paste0(" Dates were read as classes: ", quoted(sheet$header[dated]), "."),
    if (length(totals) > 0) paste0(" The total, ", quoted(sheet$header[totals]), ", is not added.")
  ))
  sheet$totals <- match(totals, seq_along(sheet$header)[-spread])
  sheet$header <- c(
    sheet$header[-spread], paste(c(layout$key, stats::na.omit(layout$unit)), collapse = " "),
    if (hold == "count" || is.na(layout$hold)) hold else layout$prefix
  )
  sheet$roles <- setNames(as.list(length(sheet$header) - 1:0), c(layout$key, hold))
  sheet$row <- sheet$row[row]
  blank <- is_missing_cell(values, dialect)
  sheet$empty <- take_rows(sheet$cells, !row %in% row[!blank] & !duplicated(row))
  drop_rows(sheet, blank, log, "blank cells of a wide table")
}

# The columns that total each row. Lists the rows whose cells do not add up to them.
row_totals <- function(sheet, spread, log) {
  sums <- rowSums(rough_matrix(sheet, spread), na.rm = TRUE)
  named <- !is.na(header_roles(sheet$header, "count")) | cells_match(sheet$header, total_words)
  Filter(function(j) {
    total <- rough_numbers(sheet$cells[[j]])
    agrees <- abs(total - sums) <= 1e-3 * sums
    adds <- any(agrees, na.rm = TRUE) || !is_serial_number(total)
    log(sheet, adds & !agrees, "kept", paste("cells do not add up to", quoted(sheet$header[j])))
    adds
  }, setdiff(which(named), spread))
}
