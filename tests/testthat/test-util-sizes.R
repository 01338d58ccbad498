test_that("a species is known by its names and codes, in any case", {
  walleye <- c(stock = 250, quality = 380, preferred = 510, memorable = 630, trophy = 760)
  for (name in c("walleye", "WALLEYE", "Sander vitreus", "sander_vitreus", "wae", "WLYE")) {
    expect_identical(size_classes(name), walleye)
  }
  expect_equal(size_classes("Bass, Largemouth"), size_classes("LMB"))
  expect_equal(size_classes("GZSD"), c(stock = 180, quality = 280))
  expect_equal(size_classes("SGWE"), size_classes("saugeye"))
})

test_that("no name stands for two species, and a doubtful one is refused", {
  for (row in seq_len(nrow(standards))) {
    meant <- unlist(lapply(standards$known_as[[row]], standard_rows))
    expect_equal(unique(standards$species[meant]), standards$species[row])
  }
  expect_error(size_classes("BLC"), "no published length classes.*own numbers")
  expect_error(size_classes("crappie"), "black crappie.*white crappie")
  expect_error(size_classes("waleye", "classes"), "Did you mean.*`classes`")
  expect_error(size_classes("brown trout"), "brown trout \\(stream\\)")
  expect_equal(size_classes("brown trout (stream)")[["stock"]], 150)
  expect_equal(size_classes("rainbow trout")[["stock"]], 250)
})

test_that("the user's own lengths are checked and put in order", {
  expect_identical(size_classes(c(Quality = 300L, stock = 200L)), c(stock = 200, quality = 300))
  expect_equal(size_classes(c(big = 400, legal = 254)), c(legal = 254, big = 400))
  expect_equal(size_classes(c(substock = 0, stock = 200)), c(stock = 200))
  wrong <- list(
    c(200, 300), c(stock = 300, quality = 200), c(a = 1, a = 2), c(a = 9, b = 9), c(stock = NA),
    c(stock = -1), list(1), NULL, c("walleye", "sauger")
  )
  for (sizes in wrong) expect_error(size_classes(sizes), "`sizes`", class = "riverpop_error")
})

test_that("every figure and source agrees with FSA's", {
  skip_if_not_installed("FSA", "0.10.1")
  theirs <- function(table, name) {
    name <- sub("(lake)", "(lentic)", sub("(stream)", "(lotic)", name, fixed = TRUE), fixed = TRUE)
    listed <- trimws(tolower(table$species))
    table[listed == if (paste(name, "(overall)") %in% listed) paste(name, "(overall)") else name, ]
  }
  cited <- function(source) gsub("[(]|[ab]?[)]", "", source)
  for (name in standards$name) {
    ours <- as.list(standards[standards$name == name, ])
    sizes <- theirs(FSA::PSDlit, name)
    expect_equal(
      unlist(ours[class_names]), 10 * unlist(sizes[paste0(class_names, ".cm")]),
      ignore_attr = TRUE, label = name
    )
    expect_equal(ours$sizes_source, cited(sizes$source))
    if (is.na(ours$slope)) next
    weight <- theirs(FSA::WSlit[FSA::WSlit$units == "metric", ], name)
    expect_equal(
      unlist(ours[c(standard_kinds$weight$columns, "percentile")]),
      unlist(weight[c("int", "slope", "min.len", "max.len", "ref")]),
      ignore_attr = TRUE, label = name
    )
    expect_equal(c(ours$weight_source, "TL"), c(cited(weight$source), as.character(weight$measure)))
  }
})
