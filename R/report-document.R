# One description of a document, which R/report-html.R and R/report-word.R each write.
#
# A document has a `title`, the lines `under` it, and its `blocks`. Each function here gives a list
# of blocks, to be joined with c(). All text is plain: nothing in it is ever markup or code.

new_block <- function(kind, text, ...) list(list(kind = kind, text = as_text(text), ...))

heading_block <- function(text, level = 1, new_page = FALSE) {
  new_block("heading", text, level = level, new_page = new_page)
}

# A block for each of `text`, after any `lead` in bold. The `kind` may also be "caution", "list"
# or "reference".
text_blocks <- function(text, kind = "text", lead = if (kind == "caution") "Caution." else "") {
  given <- as_text(text) != ""
  if (kind == "list") {
    return(if (any(given)) new_block(kind, text[given]))
  }
  if (any(given)) do.call(c, unname(Map(new_block, kind, text, lead = lead)[given]))
}

# `table` holds text. Its rows may be in `groups`, each under a label of its own.
table_block <- function(table, caption, groups = NULL) {
  if (NROW(table) > 0 && length(table) > 0) {
    groups <- groups %||% character(nrow(table))
    rows <- order(match(groups, groups))
    cells <- setNames(lapply(take_rows(table, rows), as_text), as_text(names(table)))
    new_block(
      "table", caption,
      cells = cells, labels = replace(as_text(groups[rows]), duplicated(groups[rows]), ""),
      numeric = vapply(cells, function(text) all(grepl("^([-+]?[0-9.]|$)", text)), NA)
    )
  }
}

# `plot` is a function that gives a ggplot.
figure_block <- function(plot, caption) new_block("figure", caption, plot = plot)

# One line of UTF-8, without the characters that XML forbids.
as_text <- function(text) {
  text <- iconv(enc2utf8(as.character(text)), "UTF-8", "UTF-8", sub = "?")
  trimws(gsub("[[:cntrl:][:space:]\ufffe\uffff]+", " ", replace(text, is.na(text), "")))
}

document_packages <- list(
  html = c("htmltools", "base64enc"), htm = c("htmltools", "base64enc"),
  docx = c("officer", "htmltools")
)

check_report_file <- function(file) {
  format <- tolower(tools::file_ext(check_string(file)))
  if (!format %in% names(document_packages)) {
    fail("{.arg file} must end in {.val .html} or {.val .docx}, not be {.val {file}}.")
  }
  check_new_file(file)
  absent <- Filter(Negate(rlang::is_installed), document_packages[[format]])
  if (length(absent) > 0) {
    fail(
      "Writing a .{format} file needs the package{?s} {absent}.",
      i = "Run {.code install.packages({deparse1(absent)})}."
    )
  }
}

write_document <- function(document, file) {
  folder <- tempfile("report")
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  kinds <- function() vapply(document$blocks, `[[`, "", "kind")
  figures <- which(kinds() == "figure")
  for (i in cli::cli_progress_along(figures, "Drawing the figures")) {
    path <- file.path(folder, paste0("figure-", i, ".png"))
    document$blocks[figures[i]] <- draw_figure(document$blocks[[figures[i]]], path)
  }
  for (kind in c("table", "figure")) {
    at <- which(kinds() == kind)
    document$blocks[at] <- Map(function(block, number) {
      replace(block, "text", paste0(capitalise(kind), " ", number, ". ", block$text))
    }, document$blocks[at], seq_along(at))
  }
  word <- tolower(tools::file_ext(file)) == "docx"
  output <- file.path(folder, if (word) "report.docx" else "report.html")
  (if (word) write_word else write_html)(document, output)
  if (!suppressWarnings(file.copy(output, file, overwrite = TRUE))) {
    fail("Could not write {.arg file}, {.file {file}}.", i = "Close it if it is open elsewhere.")
  }
}

figure_width <- 6.5 # inches

# Saves a figure, taller for more rows of panels. One that fails does not stop the document.
draw_figure <- function(block, path) {
  height <- hear({
    style <- ggplot2::theme(
      text = ggplot2::element_text(size = 9.5), plot.margin = ggplot2::margin(4, 14, 2, 4)
    )
    built <- ggplot2::ggplot_build(block$plot() + style)
    height <- min(1.05 + 1.1 * max(built$layout$layout$ROW), 8)
    on_png(path, height, grid::grid.draw(ggplot2::ggplot_gtable(built)))
    height
  })$value
  if (inherits(height, "error")) {
    return(text_blocks(paste("A plot could not be drawn.", condition_parts(height)$problem)))
  }
  list(c(block, list(path = path, height = height)))
}

on_png <- function(path, height, draw) {
  before <- grDevices::dev.cur()
  path <- gsub("%", "%%", path, fixed = TRUE)
  grDevices::png(path, figure_width, height, units = "in", res = 180)
  on.exit({
    grDevices::dev.off()
    if (before > 1) grDevices::dev.set(before)
  })
  force(draw)
}
