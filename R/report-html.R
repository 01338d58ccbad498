# Writes a document (see R/report-document.R) as one web page. Text goes in only as the content of
# tags, which escapes it.

write_html <- function(document, path) {
  tags <- htmltools::tags
  ids <- paste0("part-", seq_along(document$blocks))
  chapters <- vapply(document$blocks, function(block) isTRUE(block$level == 1), NA)
  links <- Map(function(block, id) {
    tags$li(tags$a(href = paste0("#", id), block$text))
  }, document$blocks[chapters], ids[chapters])
  style <- readLines(system.file("report", "report.css", package = "riverpop"))
  page <- tags$html(
    lang = "en",
    tags$head(
      tags$meta(charset = "utf-8"),
      tags$meta(name = "viewport", content = "width=device-width, initial-scale=1"),
      tags$title(as_text(document$title)),
      tags$style(htmltools::HTML(paste(style, collapse = "\n")))
    ),
    tags$body(
      tags$header(tags$h1(as_text(document$title)), lapply(as_text(document$under), tags$p)),
      tags$nav(`aria-label` = "Contents", tags$ul(links)),
      tags$main(Map(html_block, document$blocks, ids))
    )
  )
  writeLines(c("<!DOCTYPE html>", enc2utf8(htmltools::doRenderTags(page))), path, useBytes = TRUE)
}

html_block <- function(block, id) {
  tags <- htmltools::tags
  switch(block$kind,
    heading = tags[[paste0("h", block$level)]](id = id, block$text),
    list = tags$ul(lapply(block$text, tags$li)),
    table = tags$figure(
      tags$figcaption(id = id, block$text),
      tags$div(class = "scroll", html_table(block, `aria-labelledby` = id))
    ),
    figure = tags$figure(
      tags$img(src = base64enc::dataURI(file = block$path, mime = "image/png"), alt = block$text),
      tags$figcaption(block$text)
    ),
    tags$p(class = block$kind, if (block$lead != "") tags$strong(block$lead), block$text)
  )
}

html_table <- function(block, ...) {
  tags <- htmltools::tags
  classes <- ifelse(unname(block$numeric), "number", "words")
  row <- function(tag, cells, ...) {
    tags$tr(Map(function(text, class) tag(text, class = class, ...), unname(cells), classes))
  }
  rows <- lapply(seq_along(block$labels), function(i) {
    label <- if (block$labels[i] != "") {
      tags$tr(tags$th(class = "group", colspan = length(classes), block$labels[i]))
    }
    list(label, row(tags$td, lapply(block$cells, `[`, i)))
  })
  tags$table(..., tags$thead(row(tags$th, names(block$cells), scope = "col")), tags$tbody(rows))
}
