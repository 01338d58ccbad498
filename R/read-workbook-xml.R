# What an xlsx file holds besides the values that readxl gives.

# An XPath step that matches these elements in any namespace.
xml_step <- function(...) {
  paste0("*[", paste0("local-name()='", c(...), "'", collapse = " or "), "]")
}

xml_at <- function(doc, ...) xml2::xml_find_all(doc, paste(..., sep = "/"), character())

# Checks every part of the workbook. Returns whether its dates count `from_1904`, and for each
# sheet whether it is `hidden` and the `file` of its XML.
open_xlsx <- function(name, entries, dialect) {
  entries <- take_rows(entries, grepl("[.](xml|rels)$", entries$name))
  spend_bytes(sum(entries$size), "workbook", name, dialect)
  files <- setNames(unzip_files(entries, name), entries$name)
  part <- function(place) {
    check_sound(place %in% names(files), name)
    read_xml_bytes(file_bytes(files[[place]]), name)
  }
  links <- function(base, own) {
    nodes <- xml_at(part(paste0(base, "_rels/", own, ".rels")), "/*/*")
    target <- xml2::xml_attr(nodes, "Target")
    list(
      id = xml2::xml_attr(nodes, "Id"), type = xml2::xml_attr(nodes, "Type"),
      place = ifelse(grepl("^/|^xl/", target), sub("^/", "", target), paste0(base, target))
    )
  }
  top <- links("", "")
  place <- top$place[endsWith(top$type, "officeDocument")][1]
  book <- part(place)
  sheets <- xml_at(book, "/*", xml_step("sheets"), "*")
  own <- links(sub("[^/]*$", "", place), basename(place))
  list(
    from_1904 = length(xml_at(book, "/*/*[@date1904='true' or @date1904='1']")) > 0,
    hidden = xml2::xml_attr(sheets, "state") %in% c("hidden", "veryHidden"),
    file = unname(files[own$place[match(xml2::xml_attr(sheets, "id"), own$id)]])
  )
}

file_bytes <- function(path) readBin(path, "raw", file.size(path))

# A workbook has no use for a document type, which could name other files or expand without end.
read_xml_bytes <- function(bytes, name) {
  if (length(grepRaw("<!DOCTYPE", bytes, fixed = TRUE)) > 0) {
    fail("{.file {name}} is not a plain workbook.", i = "Open it in Excel, and save it again.")
  }
  as_read_error(xml2::read_xml(bytes, options = "NONET"), name, damaged)
}

# The `row` and `column` of addresses such as "B12".
cell_places <- function(address) {
  address <- grep("^[A-Z]{1,3}[0-9]{1,7}$", address, value = TRUE)
  number <- function(name) Reduce(function(sum, letter) 26 * sum + letter, utf8ToInt(name) - 64)
  column <- on_distinct(sub("[0-9]+$", "", address), \(names) unname(vapply(names, number, 0)))
  list(row = as.integer(sub("^[A-Z]+", "", address)), column = column)
}

# The places of a sheet's `errors`, of the last filled cell in each row (`ends`), and of the
# corners of its merged cells (`from`, `to`). A formula that was never worked out is an error.
# Cells need not give their addresses, and then there are no `ends`.
sheet_layout <- function(file, name) {
  rows <- paste("/*", xml_step("sheetData"), "*", sep = "/")
  found <- each_xml_piece(file, name, function(doc) {
    text <- function(...) xml2::xml_text(xml_at(doc, ...))
    list(
      errors = text(rows, sprintf(
        "*[@t='e' or %s and not(%s[. != '']) and not(@t='str' and %s)]/@r",
        xml_step("f"), xml_step("v", "is"), xml_step("v")
      )),
      ends = text(rows, "*[*][last()]/@r"),
      unplaced = xml2::xml_find_num(doc, paste0("count(", rows, "/*[not(@r)])"), character()),
      merges = text("/*", xml_step("mergeCells"), "*/@ref")
    )
  })
  every <- function(what) unique(as.character(unlist(lapply(found, `[[`, what))))
  merges <- grep("^[A-Z]{1,3}[0-9]{1,7}:[A-Z]{1,3}[0-9]{1,7}$", every("merges"), value = TRUE)
  lapply(list(
    errors = every("errors"),
    ends = if (all(every("unplaced") == "0")) every("ends") else character(),
    from = sub(":.*", "", merges), to = sub(".*:", "", merges)
  ), cell_places)
}

# Parsed XML takes thirty times its size, so a long sheet is parsed a few thousand rows at a time.
each_xml_piece <- function(file, name, use) {
  bytes <- if (!is.na(file)) file_bytes(file) else charToRaw("<none/>")
  tag <- if (length(bytes) > 4e6) grepRaw("</([a-zA-Z0-9]+:)?row>", bytes, value = TRUE)
  if (length(tag) == 0) {
    return(list(use(read_xml_bytes(bytes, name))))
  }
  ends <- grepRaw(tag, bytes, fixed = TRUE, all = TRUE) + length(tag) - 1
  cuts <- unique(c(ends[!duplicated(ends %/% 4e6)], max(ends)))
  before <- bytes[seq_len(cuts[1])]
  after <- utils::tail(bytes, length(bytes) - max(ends))
  lapply(seq_along(cuts), function(i) {
    doc <- read_xml_bytes(c(before, if (i > 1) bytes[(cuts[i - 1] + 1):cuts[i]], after), name)
    on.exit(xml2::xml_remove(xml2::xml_children(doc), free = TRUE))
    use(doc)
  })
}
