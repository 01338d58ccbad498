# A small invented file that shows one fault met in real ones.
case_file <- function(name) testthat::test_path("fixtures", "cases", name)

survey_of <- function(lines, ...) hush(read_survey(file_of(lines), ...))

dropped_rows <- function(survey) {
  problems <- read_problems(survey)
  unique(problems$row[problems$action == "dropped"])
}

# A message or error on one line, however it was wrapped.
words_of <- function(code) {
  gsub("\\s+", " ", conditionMessage(tryCatch(code, message = identity, error = identity)))
}

# Reads a file by the first call that matches `pattern`, of those that its first read prints.
on_advice <- function(path, pattern) {
  said <- doubt_of(read_survey(path)) %||% tryCatch(read_survey(path), message = identity)
  hush(eval(str2lang(grep(pattern, printed_calls(said), value = TRUE)[1])))
}

# A workbook with a sheet for each list of rows. Text that starts with "#" is an error cell, and
# text that starts with "<" is the XML of a cell, with @ for its address. Style 1 is a date.
# Rows may be named by their numbers. The other arguments add XML to the book and its first sheet.
workbook_of <- function(..., settings = "", state = "", after = "") {
  testthat::skip_if_not_installed("readxl")
  testthat::skip_if_not_installed("xml2")
  tabs <- list(...)
  withr::local_dir(withr::local_tempdir())
  write <- function(path, ...) {
    dir.create(dirname(path), FALSE, TRUE)
    writeLines(paste(c(...), collapse = ""), path)
  }
  link <- function(id, type, target) {
    sprintf("<Relationship Id=\"%s\" Type=\"x/%s\" Target=\"%s\"/>", id, type, target)
  }
  cell <- function(value, place) {
    if (is.character(value) && grepl("^<|^$", value)) {
      return(sub("@", place, value))
    }
    sprintf(if (is.numeric(value)) {
      "<c r=\"%s\"><v>%.15g</v></c>"
    } else if (startsWith(value, "#")) {
      "<c r=\"%s\" t=\"e\"><v>%s</v></c>"
    } else {
      "<c r=\"%s\" t=\"inlineStr\"><is><t>%s</t></is></c>"
    }, place, value)
  }
  ids <- paste0("r", seq_along(tabs))
  for (i in seq_along(tabs)) {
    rows <- Map(function(cells, row) {
      places <- paste0(LETTERS[seq_along(cells)], row)
      c(sprintf("<row r=\"%d\">", row), unlist(Map(cell, cells, places)), "</row>")
    }, tabs[[i]], as.integer(names(tabs[[i]]) %||% seq_along(tabs[[i]])))
    write(
      paste0("xl/", ids[i], ".xml"), "<worksheet><sheetData>", unlist(rows),
      "</sheetData>", if (i == 1) after, "</worksheet>"
    )
  }
  links <- function(path, ...) write(path, "<Relationships>", ..., "</Relationships>")
  links("_rels/.rels", link("r", "officeDocument", "xl/workbook.xml"))
  links(
    "xl/_rels/workbook.xml.rels", link(ids, "worksheet", paste0(ids, ".xml")),
    link("s", "styles", "styles.xml")
  )
  write(
    "xl/styles.xml",
    "<styleSheet><cellXfs><xf numFmtId='0'/><xf numFmtId='14'/></cellXfs></styleSheet>"
  )
  states <- c(state, character(length(tabs) - 1))
  write(
    "xl/workbook.xml", "<workbook xmlns:r=\"r\">", settings, "<sheets>",
    sprintf("<sheet name=\"%s\" %s r:id=\"%s\"/>", names(tabs), states, ids), "</sheets></workbook>"
  )
  path <- tempfile(fileext = ".xlsx")
  zip::zip(path, c("_rels", "xl"))
  path
}

# The calls that a condition prints, each on a line of its own.
printed_calls <- function(condition) {
  lines <- strsplit(conditionMessage(condition), "\n")[[1]]
  trimws(grep("^ +(read_survey|read_ltrm|cpue)[(]", lines, value = TRUE))
}

# The first warning or error, or NULL.
doubt_of <- function(code) {
  tryCatch(
    {
      hush(code)
      NULL
    },
    warning = identity, error = identity
  )
}
