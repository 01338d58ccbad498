layers <- c("util", "read", "fit", "model", "run", "analyse", "calibrate", "plot", "report", "app")

# The files of R/ that belong to a layer, parsed. Only a checkout has them.
layer_sources <- function() {
  paths <- list.files(testthat::test_path("..", "..", "R"), "[.]R$", full.names = TRUE)
  testthat::skip_if(length(paths) == 0, "the package's sources are not here")
  paths <- paths[!basename(paths) %in% c("RcppExports.R", "data.R", "riverpop-package.R")]
  lapply(stats::setNames(paths, basename(paths)), parse, keep.source = FALSE)
}

assignments <- function(code) Filter(function(line) rlang::is_call(line, "<-"), as.list(code))

test_that("each layer calls only those before it", {
  skip_if_not_installed("codetools")
  sources <- lapply(layer_sources(), assignments)
  layer <- match(sub("-.*", "", names(sources)), layers)
  expect_equal(names(sources)[is.na(layer)], character())
  defined <- lapply(sources, vapply, function(line) as.character(line[[2]]), "")
  expect_equal(unlist(defined)[duplicated(unlist(defined))], character(), ignore_attr = TRUE)
  home <- stats::setNames(rep(layer, lengths(defined)), unlist(defined))
  wrong <- unlist(Map(function(lines, file, own) {
    lapply(lines, function(line) {
      if (!any(home[all.names(line)] > own, na.rm = TRUE)) {
        return(NULL)
      }
      used <- codetools::findGlobals(rlang::new_function(NULL, line[[3]], baseenv()))
      sprintf("%s: %s uses %s", file, as.character(line[[2]]), used[which(home[used] > own)])
    })
  }, sources, names(sources), layer), use.names = FALSE)
  expect_equal(wrong, character())
})

test_that("only the code that makes a life cycle asks which kind a model is", {
  ways <- c(
    "\"(riverpop_)?leslie\"", "\\bis_by_age\\b", "is\\.null\\([^()]*\\bmesh\\)",
    "\"mesh\"\\)+ *[=>]", "\\bmesh(\\$\\w+)? *%\\|\\|% *[01]", "kind\\$name *[=!]="
  )
  asks <- vapply(layer_sources(), function(code) {
    any(grepl(paste(ways, collapse = "|"), unlist(lapply(code, deparse, 500L))))
  }, NA)
  expect_lte(sum(asks), 5)
  expect_match(names(which(asks)), "^model-")
})

test_that("only the code that resolves names looks inside a parameter's", {
  sources <- layer_sources()
  sources <- sources[grepl("^(model|run|analyse|calibrate)-", names(sources))]
  lines <- unlist(lapply(sources[!grepl("-(names|migrate)", names(sources))], assignments))
  matchers <- c(
    "grep", "grepl", "regexpr", "sub", "gsub", "startsWith", "endsWith", "strsplit", "substring"
  )
  looking <- Filter(function(line) any(all.names(line) %in% matchers), lines)
  # These look at sources, units, dates, a function's arguments, or columns of results and inputs.
  expect_setequal(vapply(looking, function(line) as.character(line[[2]]), ""), c(
    "argument_scales", "days_into_year", "default_bounds", "hindcast_lengths",
    "over_pools", "print_management", "rate_parameters", "text_dates", "threat_table",
    "warn_about_fished_survival", "warn_if_not_of_fish"
  ))
})
