# Writes a document (see R/report-document.R) for Word. Widths are in twentieths of a point.

write_word <- function(document, path) {
  word <- officer::read_docx(word_template(file.path(dirname(path), "template")))
  word <- add_paragraphs(word, as_text(document$title), "Title")
  word <- add_paragraphs(word, as_text(document$under), "Subtitle")
  kinds <- vapply(document$blocks, `[[`, "", "kind")
  # A section's first words stay on the page of its table.
  opens <- c("", utils::head(kinds, -1)) == "heading" & c(kinds[-1], "") %in% c("table", "caution")
  for (i in seq_along(kinds)) word <- add_block(word, document$blocks[[i]], opens[i])
  word <- officer::set_doc_properties(
    word, title = as_text(document$title), creator = as_text(document$author %||% ""),
    created = Sys.time()
  )
  print(word, target = path)
}

add_paragraphs <- function(word, texts, style) {
  for (text in texts) word <- officer::body_add_par(word, text, style)
  word
}

add_block <- function(word, block, opens) {
  styles <- c(text = "Normal", caution = "Caution", reference = "Bibliography")
  switch(block$kind,
    heading = add_xml(word, word_paragraph(
      block$text, paste0("Heading", block$level), if (block$new_page) "<w:pageBreakBefore/>"
    )),
    list = add_paragraphs(word, block$text, "List Bullet"),
    table = add_table(word, block),
    figure = {
      alt <- gsub("[<>&\"']", " ", block$text) # some versions of officer do not escape it
      image <- officer::external_img(block$path, figure_width, block$height, alt = alt)
      word <- officer::body_add_fpar(word, officer::fpar(image), style = "Figure")
      add_paragraphs(word, block$text, "caption")
    },
    add_xml(word, word_paragraph(
      block$text, styles[[block$kind]], if (opens) "<w:keepNext/>", block$lead
    ))
  )
}

add_table <- function(word, block) {
  caption <- block$text
  for (part in table_parts(block)) {
    word <- add_xml(add_paragraphs(word, caption, "Table Caption"), word_table(block, part))
    caption <- sub("[.] .*", ", continued.", block$text)
  }
  word
}

# officer's blank document, with the styles and page numbers of inst/report.
word_template <- function(folder) {
  zip::unzip(system.file("template", "template.docx", package = "officer"), exdir = folder)
  own <- list.files(system.file("report", package = "riverpop"), "[.]xml$", full.names = TRUE)
  file.copy(own, file.path(folder, "word"), overwrite = TRUE, copy.mode = FALSE)
  edit <- function(part, pattern, ...) {
    text <- paste(readLines(file.path(folder, part), warn = FALSE), collapse = "\n")
    writeLines(sub(pattern, paste0(...), text), file.path(folder, part), useBytes = TRUE)
  }
  edit(
    "[Content_Types].xml", "(</Types>)", "<Override PartName='/word/footer1.xml' ContentType='",
    "application/vnd.openxmlformats-officedocument.wordprocessingml.footer+xml'/>\\1"
  )
  edit(
    "word/_rels/document.xml.rels", "(</Relationships>)", "<Relationship Id='rId99' Target='",
    "footer1.xml' Type='http://schemas.openxmlformats.org/officeDocument/2006/relationships/",
    "footer'/>\\1"
  )
  paper <- if (getOption("riverpop.units") == "imperial") c(12240, 15840) else c(11906, 16838)
  edit("word/document.xml", "<w:sectPr.*</w:sectPr>", sprintf(paste0(
    "<w:sectPr><w:footerReference w:type='default' r:id='rId99'/><w:pgSz w:w='%d' w:h='%d'/>",
    "<w:pgMar w:top='1000' w:right='%3$d' w:bottom='1000' w:left='%3$d' w:header='500' ",
    "w:footer='500' w:gutter='0'/></w:sectPr>"
  ), paper[1], paper[2], (paper[1] - 1440 * figure_width) / 2))
  edit("word/settings.xml", "<w:zoom [^>]*>", "")
  edit("docProps/core.xml", "(<cp:lastModifiedBy>)[^<]*", "\\1riverpop")
  zip::zip(paste0(folder, ".docx"), list.files(folder), root = folder)
  paste0(folder, ".docx")
}

add_xml <- function(word, xml) {
  space <- " xmlns:w='http://schemas.openxmlformats.org/wordprocessingml/2006/main'>"
  officer::body_add_xml(word, sub(">", space, xml, fixed = TRUE))
}

word_paragraph <- function(text, style, settings = "", lead = "") {
  bold <- "<w:r><w:rPr><w:b/></w:rPr><w:t xml:space='preserve'>%s </w:t></w:r>"
  paste0(
    "<w:p><w:pPr><w:pStyle w:val='", style, "'/>", settings, "</w:pPr>",
    if (lead != "") sprintf(bold, htmltools::htmlEscape(lead)),
    "<w:r><w:t>", htmltools::htmlEscape(text), "</w:t></w:r></w:p>"
  )
}

# The `columns` of each part of a table, and their `widths`. A column is never narrower than its
# longest number, even in a font that is wider than ours. A table that cannot then fit the page is
# parted, and each part repeats the first column.
table_parts <- function(block) {
  page <- 1440 * figure_width
  # At 9 points, a figure takes 100 in Arial, and 115 in the widest of its usual stand-ins.
  size <- function(text) {
    count <- function(pattern) nchar(gsub(pattern, "", text))
    max(100 * nchar(text, "width") + 35 * count("[^A-Zmw%]") - 45 * count("[^ .,()ijlt]"), 100)
  }
  word <- function(text) min(size(unlist(strsplit(text, " "))), 2800)
  least <- 180 + 1.16 * pmax(vapply(block$cells, word, 0), vapply(names(block$cells), word, 0))
  liked <- 230 + pmin(vapply(block$cells, size, 0), 6000)
  part <- 1
  for (j in seq_along(least)[-1]) {
    part[j] <- part[j - 1] + (sum(least[union(1, which(part == part[j - 1]))]) + least[j] > page)
  }
  lapply(split(seq_along(part), part), function(columns) {
    columns <- union(1, columns)
    widths <- least[columns]
    # Room goes first to the numbers and their intervals, then to words, and then to headers.
    wishes <- list(liked * block$numeric, liked, 230 + 1.1 * vapply(names(liked), size, 0))
    for (wish in wishes) {
      more <- pmax(wish[columns] - widths, 0)
      widths <- widths + more * min((page - sum(widths)) / max(sum(more), 1), 1)
    }
    widths <- widths * max(min(page, 230 + 1.1 * size(block$labels)) / sum(widths), 1)
    list(columns = columns, widths = floor(widths))
  })
}

# officer's own tables have no rows for the labels of groups, and cannot be kept on one page.
word_table <- function(block, part) {
  size <- length(block$labels)
  sides <- ifelse(block$numeric[part$columns], "<w:jc w:val='right'/>", "")
  row <- function(text, style, keep, settings = "", header = FALSE, widths = part$widths) {
    align <- if (length(text) == length(sides)) sides
    paste0("<w:tr><w:trPr><w:cantSplit/>", if (header) "<w:tblHeader/>", "</w:trPr>", paste0(
      "<w:tc><w:tcPr><w:tcW w:type='dxa' w:w='", widths, "'/>", settings, "</w:tcPr>",
      word_paragraph(text, style, paste0(if (keep) "<w:keepNext/>", align)), "</w:tc>",
      collapse = ""
    ), "</w:tr>")
  }
  rule <- "<w:tcBorders><w:bottom w:val='single' w:sz='4'/></w:tcBorders><w:vAlign w:val='bottom'/>"
  span <- sprintf("<w:gridSpan w:val='%d'/><w:shd w:val='clear' w:fill='EAF1F6'/>", length(sides))
  rows <- lapply(seq_len(size), function(i) {
    label <- block$labels[i]
    c(
      if (label != "") row(label, "TableHeading", TRUE, span, widths = sum(part$widths)),
      row(vapply(block$cells[part$columns], `[`, "", i), "TableText", i < size && size < 13)
    )
  })
  paste(collapse = "", c(
    "<w:tbl><w:tblPr><w:tblStyle w:val='ReportTable'/>",
    sprintf("<w:tblW w:type='dxa' w:w='%d'/>", sum(part$widths)),
    "<w:tblLayout w:type='fixed'/></w:tblPr><w:tblGrid>",
    sprintf("<w:gridCol w:w='%d'/>", part$widths), "</w:tblGrid>",
    row(names(block$cells)[part$columns], "TableHeading", TRUE, rule, header = TRUE),
    unlist(rows), "</w:tbl>"
  ))
}
