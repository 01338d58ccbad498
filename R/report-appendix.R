# The user's own chapters of a report.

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

# A table or plot has its own name as its caption, or else its chapter's.
appendix_blocks <- function(appendix) {
  part_blocks <- function(part, caption) {
    if (is.character(part)) {
      return(text_blocks(part))
    }
    if (inherits(part, "ggplot")) {
      return(figure_block(function() part, caption))
    }
    table_block(caption = caption, if (length(part) > 0) plain_table(lapply(part, function(x) {
      if (!is.numeric(x) || all(x %in% 1800:2200)) as.character(x) else significant(x)
    })))
  }
  do.call(c, unname(Map(function(parts, title) {
    captions <- sub("[.]?$", ".", ifelse(rlang::names2(parts) == "", title, rlang::names2(parts)))
    c(heading_block(title), do.call(c, unname(Map(part_blocks, parts, captions))))
  }, appendix, names(appendix))))
}
