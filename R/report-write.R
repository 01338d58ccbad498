# Writes a report as Markdown, which pandoc turns into HTML or Word.
#
# Nothing is knitted, so no text is ever run as R. All text passes through as_text(), and
# pandoc reads a dialect with no raw HTML, TeX, mathematics or citations.

report_dialect <- paste0(
  "markdown_strict-raw_html+all_symbols_escapable+pipe_tables+pandoc_title_block",
  "+header_attributes+link_attributes"
)

check_report_file <- function(file) {
  if (!tolower(tools::file_ext(check_string(file))) %in% c("html", "htm", "docx")) {
    fail("{.arg file} must end in {.val .html} or {.val .docx}, not be {.val {file}}.")
  }
  if (!dir.exists(dirname(file)) || dir.exists(file)) {
    fail("{.arg file} must name a file in a folder that exists, not {.file {file}}.")
  }
  if (!rlang::is_installed("rmarkdown")) {
    fail(
      "Writing {.arg file} needs the package rmarkdown.",
      i = "Run {.code install.packages(\"rmarkdown\")}, or leave {.arg file} out for the tables."
    )
  }
  if (!rmarkdown::pandoc_available("2.0")) {
    fail(
      "Writing {.arg file} needs pandoc 2.0 or later.",
      i = "It comes with RStudio, or can be installed alone. The tables do not need it."
    )
  }
}

check_appendix <- function(appendix) {
  is_part <- function(x) is.character(x) || is.data.frame(x) || inherits(x, "ggplot")
  chapters <- if (rlang::is_bare_list(appendix)) {
    lapply(appendix, function(chapter) if (rlang::is_bare_list(chapter)) chapter else list(chapter))
  }
  valid <- rlang::is_named(chapters) && all(unlist(lapply(chapters, lapply, is_part)))
  if (!is.null(appendix) && !valid) {
    fail(
      "{.arg appendix} must be a list of chapters, named by heading, that hold only text, tables and
       ggplots.",
      i = "For example, {.code list(Regulations = list(\"Some text.\", table, plot))}."
    )
  }
  chapters
}

write_report <- function(report, file) {
  folder <- tempfile("report")
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  blocks <- report_blocks(report)
  figures <- which(!vapply(blocks, is.character, NA))
  progress <- cli::cli_progress_bar("Writing the report", total = length(figures) + 1)
  for (at in figures) {
    blocks[[at]] <- figure_block(blocks[[at]], folder, paste0("figure-", at, ".png"))
    cli::cli_progress_update(id = progress)
  }
  text <- enc2utf8(vapply(blocks, paste, "", collapse = "\n"))
  writeLines(text, file.path(folder, "report.md"), sep = "\n\n", useBytes = TRUE)
  format <- if (tolower(tools::file_ext(file)) == "docx") "docx" else "html5"
  output <- paste0("report.", format)
  rmarkdown::pandoc_convert(
    "report.md", format, report_dialect, output, options = pandoc_options(format), wd = folder
  )
  if (!suppressWarnings(file.copy(file.path(folder, output), file, overwrite = TRUE))) {
    fail("Could not write {.arg file}, {.file {file}}.", i = "Close it if it is open elsewhere.")
  }
  cli::cli_progress_done(id = progress)
}

pandoc_options <- function(format) {
  c("--standalone", "--columns=90", "--wrap=none", if (format == "html5") {
    c(
      if (rmarkdown::pandoc_available("2.19")) "--embed-resources" else "--self-contained",
      "--toc", "--toc-depth=1",
      "--template", system.file("report", "template.html", package = "riverpop")
    )
  })
}

# Each block is lines of Markdown, or a figure: a function that gives a `plot`, and its `title`.
report_blocks <- function(report) {
  sections <- report$sections
  chapters <- lapply(seq_along(report$names), function(i) {
    rows <- which(sections$species %in% names(report$names)[i])
    if (length(rows) > 0) {
      c(
        heading(report$names[[i]], paste0("species-", i)),
        unlist(lapply(rows, section_blocks, report), recursive = FALSE)
      )
    }
  })
  appendix <- Map(function(parts, title, i) {
    c(heading(title, paste0("appendix-", i)), lapply(parts, appendix_block, title))
  }, report$appendix, names(report$appendix), seq_along(report$appendix))
  left_out <- left_out_lines(report)
  doubts <- report$tables$doubts$doubt
  Filter(length, c(
    list(paste("%", c(as_text(report$title), "", as_text(report$subtitle)))),
    heading("Summary", "summary"), list(table_block(report$overview), summary_text(report)),
    unlist(c(chapters, unname(appendix)), recursive = FALSE),
    heading("What was left out, and why", "left-out"),
    list(if (length(left_out) > 0) paste("*", as_text(left_out)) else "Nothing was left out."),
    heading("The data, and doubts about them", "doubts"), list(table_block(report$columns)),
    list(if (length(doubts) > 0) paste("*", as_text(doubts)) else "No doubts were recorded."),
    heading("Methods", "methods"),
    as.list(paste0("**", names(report$methods), ".** ", as_text(report$methods)))
  ))
}

summary_text <- function(report) {
  terms <- c(
    PSD = "PSD is the percentage of stock-length fish that reach quality length, in the main gear.",
    Wr = "Wr is the mean relative weight, where 100 is the standard for the species.",
    "Mortality (%)" = "Mortality is the share of fish that die in a year, from all causes."
  )
  if (length(gear_column(names(report$tables$size_structure))) == 0) {
    terms <- sub(", in the main gear", "", terms, fixed = TRUE)
  }
  cautions <- nrow(report$tables$cautions)
  doubts <- nrow(report$tables$doubts)
  as_text(paste(c(
    "The table covers the whole survey.", terms[names(terms) %in% names(report$overview)],
    unique(report$tables$cautions$problem[report$tables$cautions$topic == "overview"]),
    if (cautions > 0) paste0("The sections below carry ", count_of(cautions, "caution"), "."),
    if (doubts > 0) paste0("Notes on the data (", doubts, ") are at the end.")
  ), collapse = " "))
}

section_blocks <- function(row, report) {
  section <- lapply(report$sections, `[[`, row)
  c(
    list(paste("##", as_text(section$title)), as_text(paste(section$text, collapse = " "))),
    as.list(sprintf("> **Caution.** %s", as_text(section$cautions))),
    list(table_block(section$table)),
    if (section$plot) {
      list(list(
        plot = function() draw_section(report$drawn[[row]]),
        title = paste0(section$name, ": ", tolower(section$title))
      ))
    }
  )
}

appendix_block <- function(part, title) {
  if (inherits(part, "ggplot")) {
    return(list(plot = function() part, title = title))
  }
  if (is.character(part)) {
    return(paste(as_text(part), collapse = "\n\n"))
  }
  table_block(plain_table(lapply(part, function(x) {
    if (!is.numeric(x) || all(x %in% 1800:2200)) as.character(x) else significant(x)
  })))
}

heading <- function(text, id) {
  list(paste0("# ", as_text(text), " {#", id, "}"))
}

# Escapes every mark that could mean something in Markdown.
as_text <- function(text) {
  text <- iconv(enc2utf8(as.character(text)), "UTF-8", "UTF-8", sub = "?")
  text <- trimws(gsub("[[:cntrl:][:space:]]+", " ", replace(text, is.na(text), "")))
  gsub("([!-/:-@[-`{-~])", "\\\\\\1", text, perl = TRUE)
}

table_block <- function(table) {
  if (NROW(table) == 0) {
    return(NULL)
  }
  row <- function(cells) paste0("|", do.call(paste, c(unname(cells), sep = "|")), "|")
  numeric <- vapply(table, function(text) all(grepl("^(-?[0-9]|$)", text)), NA)
  # Where a table is too wide for the page, pandoc shares out the width as the dashes do.
  longest <- function(text) max(nchar(text, allowNA = TRUE), 1, na.rm = TRUE)
  widths <- pmax(vapply(table, longest, 0), vapply(strsplit(names(table), " "), longest, 0)) + 2
  c(
    row(as.list(as_text(names(table)))),
    row(as.list(paste0(ifelse(numeric, "", ":"), strrep("-", widths), ifelse(numeric, ":", "")))),
    row(lapply(table, as_text))
  )
}

# Saves a figure, taller for more rows of panels. One that fails does not stop the report.
figure_block <- function(figure, folder, name) {
  drawn <- hear({
    margins <- ggplot2::theme(plot.margin = ggplot2::margin(6, 14, 6, 6))
    built <- ggplot2::ggplot_build(figure$plot() + margins)
    height <- min(1.5 + 1.5 * max(built$layout$layout$ROW), 9)
    on_png(file.path(folder, name), height, grid::grid.draw(ggplot2::ggplot_gtable(built)))
  })$value
  if (inherits(drawn, "error")) {
    return(as_text(paste("The plot could not be drawn.", condition_parts(drawn)$problem)))
  }
  paste0("![", as_text(figure$title), "](", name, "){width=6.5in}")
}

on_png <- function(path, height, draw) {
  before <- grDevices::dev.cur()
  grDevices::png(gsub("%", "%%", path, fixed = TRUE), 7, height, units = "in", res = 150)
  on.exit({
    grDevices::dev.off()
    if (before > 1) grDevices::dev.set(before)
  })
  force(draw)
}
