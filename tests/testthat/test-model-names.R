# Our own words, the links of our names, prefixes of each other, and arguments of R's functions.
awkward <- c(
  "start", "harvest", "stock", "crowding", "growth", "survival", "barrier", "below_barrier",
  "moves", "drift", "mobility", "quota", "bag", "rate", "end", "selectivity", "classes", "arrival",
  "stock_recruit", "share", "every", "henley_on_thames", "on", "x_on_y", "a_to_b", "a", "a_to",
  "ab", "n_big", "h", "recursive", "sep", "name", "pool", "male"
)

renamed_plan <- function(plan) {
  words <- sample(awkward)
  names(plan$species) <- words[seq_along(plan$species)]
  plan$pools <- sample(c(words[-(1:2)], "Lock 4.5"), length(plan$pools))
  plan$species <- lapply(plan$species, function(own) {
    for (i in seq_along(own$fisheries)) own$fisheries[[i]]$name <- sample(awkward, 1)
    while (anyDuplicated(names <- vapply(own$fisheries, `[[`, "", "name"))) {
      own$fisheries[[anyDuplicated(names)]]$name <- sample(awkward, 1)
    }
    own
  })
  plan
}

test_that("no answer depends on what pools, species and fisheries are called", {
  skip_on_cran()
  withr::local_seed(4)
  answered <- 0
  for (round in 1:10) {
    plan <- random_plan(0.6 * (round %% 2))
    answers <- lapply(list(plan, renamed_plan(plan)), function(own) {
      withr::with_preserve_seed(unheeded(every_answer(own, round <= 2)))
    })
    expect_equal(answers[[2]], answers[[1]], tolerance = 1e-12)
    answered <- answered + (lengths(answers[[1]]) > 0)
  }
  expect_gte(min(answered), 2)
})

lake <- crappie(12, stock_recruit = beverton_holt(0.7, hold = "curve"), plus_group = TRUE)

test_that("every awkward word serves as a pool, a species and a fishery", {
  skip_on_cran()
  run <- function(pool, species, fishery) {
    moves <- data.frame(from = c(pool, "z"), to = c("z", pool), share = c(0.3, 0.05))
    model <- link_pools(community(!!!stats::setNames(list(lake), species)), c(pool, "z"), moves) |>
      stock(2000, pool = pool) |>
      harvest(0.3, 200, name = fishery) |>
      barrier(pool, "z", 0.5, start = 2) |>
      update(stock.survival = 0.5)
    abundance(project(model, 3, start = "settled"))
  }
  words <- c(awkward, awkward[1:2])
  runs <- lapply(seq_along(awkward), function(i) run(words[i], words[i + 1], words[i + 2]))
  expect_equal(unique(runs), list(run("p", "s", "f")))
})

test_that("the columns of the table take each name apart", {
  model <- link_pools(community(a = lake, b = lake), c("up", "low"), rbind(1:0, 0.5)) |>
    harvest(quota = harvest_rule(0.2), species = "b", pool = "up", name = "nets")
  table <- parameters(model)
  labels <- function(name) unlist(table[table$name == name, -(1:4)], use.names = FALSE)
  expect_equal(
    labels("up.b.harvest.nets.quota.share"), c("up", "b", NA, "quota", "nets", "share", NA, NA)
  )
  expect_equal(labels("a.growth.k"), c(NA, "a", NA, "growth", NA, "k", NA, NA))
  expect_equal(labels("b.moves.low_to_up"), c(NA, "b", NA, "moves", NA, NA, "low", "up"))
  expect_equal(
    labels("low.a_on_b.recruits"), c("low", "b", NA, "competition", NA, "recruits", "a", NA)
  )
})

test_that("labels that would give two parameters one name are refused", {
  moves <- data.frame(from = c("a", "a_to_b"), to = c("b_to_c", "c"), share = 0.1)
  expect_error(link_pools(lake, c(moves$from, moves$to), moves), "both be called moves.a_to_b_to_c")
  expect_error(community(a = lake, b_on_c = lake, a_on_b = lake, c = lake), "a_on_b_on_c")
})

test_that("a saved table gains the columns that a new one has", {
  skip_on_cran()
  for (plan in withr::with_seed(5, replicate(8, random_plan(0.6), FALSE))) {
    for (name in names(plan$species)) plan$species[[name]]$males <- NULL
    model <- saved <- unheeded(plan_model(plan))
    saved$parameters <- model$parameters[c("name", "value", "unit", "source", "kind")]
    expect_identical(check_model(structure(saved, format_version = 3L)), model)
  }
})
