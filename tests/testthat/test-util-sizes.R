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
  meant <- unique(data.frame(key = names(fish_keys), species = standards$species[fish_keys]))
  expect_equal(meant$key[duplicated(meant$key)], character())
  expect_equal(lapply(standards$name, standard_rows), as.list(seq_len(nrow(standards))))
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

test_that("a bracket picks a group or is passed over, and never gives the wrong fish", {
  meant <- function(names) {
    vapply(names, function(name) toString(standards$name[standard_rows(name)]), "")
  }
  known <- c(
    "White Bass (Sand Bass)" = "white bass", "Striped Bass (landlocked)" = "striped bass",
    "Brown Trout (lotic)" = "brown trout (stream)", "BNT [Lentic]" = "brown trout (lake)",
    "Trout, brown (wild, stream)" = "brown trout (stream)", "Bull Trout (lake)" = "bull trout",
    "brown trout (wild)" = "brown trout (lake), brown trout (stream)",
    "Muskie (Female)" = "muskellunge (female)", "Muskellunge" = "muskellunge",
    "Walleye (Sander vitreus)" = "walleye", "Walleye ()" = "walleye", "Walleye (fry" = "walleye",
    "Largemouth Bass (White River)" = "largemouth bass", "Sunfish (Green)" = "green sunfish",
    "Striped Bass (hybrid)" = "palmetto bass", "Muskellunge (tiger)" = "tiger muskellunge",
    "Saugeye (hybrid)" = "saugeye", "Carp (grass)" = "grass carp",
    "Striped Bass X White Bass Hybrid" = "palmetto bass", "Bluegill Sunfish" = "bluegill",
    RVCS = "river carpsucker", LESF = "longear sunfish", MGNP = "tiger muskellunge"
  )
  expect_equal(meant(names(known)), known)
  unknown <- c(
    "Bluegill (hybrid)", "Bluegill (x green sunfish)", "Walleye (saugeye)", "Walleye (or sauger)",
    "Striped Bass (wiper)", "Striped Bass (palmetto)", "Spotted Bass (Alabama)", "Carp (Asian)",
    "Brown Trout (tiger)", "Brown Trout (stream) (hybrid)", "Spotted Sunfish (redspotted)",
    "Black Crappie (white)", "Bowfin (adult)", "bowfin", "(walleye) x", "()", "", NA
  )
  expect_equal(unknown[nzchar(meant(unknown))], character())
})

test_that("a species may have classes alone or a weight alone, and a group takes what it lacks", {
  expect_error(size_classes("blue sucker"), "no published length classes")
  expect_error(published_standard("splake", "weight", "x"), "no published standard weight")
  expect_equal(size_classes("brook trout (Appalachia)"), size_classes("brook trout"))
  expect_equal(size_classes("brook trout (stream)"), c(stock = 130, quality = 200))
  shad <- published_standard("gizzard shad", "sizes", "x")
  expect_equal(shad$inches, 25.4 * c(stock = 7, quality = 11))
})

test_that("the classes in inches are those in mm, but for rounding", {
  apart <- abs(standards[class_names] - 25.4 * standards[standard_kinds$sizes$beside]) > 15
  expect_equal(standards$name[rowSums(apart, na.rm = TRUE) > 0], "kokanee")
})

# One of FSA's tables, with each row's full name, and its source as riverpop writes it.
fsa_table <- function(table) {
  table$name <- paste0(table$species, ifelse(is.na(table$group), "", paste0("(", table$group, ")")))
  table$source <- sub("et al ", "et al. ", gsub("[(]|[ab]?[)]", "", table$source))
  table
}

test_that("every name of FSA's is known, in any case, and every species is one of theirs", {
  skip_if_not_installed("FSA", "0.10.1")
  names <- unique(as.character(c(FSA::PSDlit$species, FSA::WSlit$species)))
  rows <- lapply(names, standard_rows)
  expect_equal(names[lengths(rows) == 0], character())
  expect_equal(lapply(toupper(names), standard_rows), rows)
  expect_setequal(unlist(rows), seq_len(nrow(standards)))
})

test_that("every length class and its source agrees with FSA's", {
  skip_if_not_installed("FSA", "0.10.1")
  theirs <- fsa_table(FSA::PSDlit)
  # This row only marks where young fish end, so they take the classes of all walleye.
  theirs <- theirs[theirs$species != "Walleye (30-149 mm)", ]
  # Slips, each of which the same class in the other unit corrects.
  theirs$trophy.cm[theirs$species == "Pallid Sturgeon"] <- 127
  theirs$preferred.in[theirs$species == "Saugeye"] <- 18
  theirs$trophy.in[theirs$species == "White Perch"] <- 15
  ours <- lapply(theirs$name, published_standard, "sizes", "sizes")
  figures <- function(part) t(sapply(ours, function(one) unname(one[[part]][class_names])))
  in_unit <- function(unit) unname(as.matrix(theirs[paste0(class_names, unit)]))
  expect_equal(figures("values"), 10 * in_unit(".cm"))
  expect_equal(figures("inches"), 25.4 * in_unit(".in"))
  expect_equal(vapply(ours, `[[`, "", "source"), theirs$source)
})

test_that("every standard weight and its source agrees with FSA's", {
  skip_if_not_installed("FSA", "0.10.1")
  theirs <- fsa_table(FSA::WSlit)
  # Left out: equations for inches and pounds, as each has a metric one; lower percentiles,
  # where there are several; and one of the grayling's two methods, as its authors allow either.
  expect_setequal(theirs$name, theirs$name[theirs$units == "metric"])
  theirs <- theirs[theirs$units == "metric", ]
  theirs <- theirs[theirs$ref == stats::ave(theirs$ref, theirs$name, FUN = max), ]
  theirs <- theirs[!(theirs$species == "Arctic Grayling" & theirs$method == "RLP"), ]
  # Slips: a lost minus sign, and an equation for cm, by which a sardine would weigh over 100 kg.
  theirs$int[theirs$species == "Longear Sunfish"] <- -5.2861
  cm <- theirs$species == "Sardine"
  theirs[cm, c("int", "slope")] <- with(theirs[cm, ], list(int - slope + quad, slope - 2 * quad))
  ours <- lapply(theirs$name, published_standard, "weight", "standard")
  expect_equal(
    t(sapply(ours, function(one) c(one$values[standard_kinds$weight$columns], one$percentile))),
    as.matrix(theirs[c("int", "slope", "min.len", "max.len", "quad", "ref")]), ignore_attr = TRUE
  )
  expect_equal(vapply(ours, `[[`, "", "source"), theirs$source)
  kinds <- c(TL = "total", FL = "fork", BL = "body", CL = "caudal")
  expect_equal(vapply(ours, needed_length, ""), unname(kinds[as.character(theirs$measure)]))
})
