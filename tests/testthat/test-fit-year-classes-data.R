test_that("any form of the same catches gives the same fit", {
  skip_on_cran()
  case <- ages_case(ages = 1:8)
  catches <- case$catches
  fish <- aged_fish(catches)
  efforts <- unique(catches[c("year", "effort")])
  same <- function(...) expect_equal(coef(fit_year_classes(...)), coef(case$fit))
  same(~ age + year, fish)
  same(~ year + age, fish[rev(seq_len(nrow(fish))), ])
  same(~age, catches[catches$count > 0, ])
  same(Freq ~ age + year, as.data.frame(table(fish[1:2])), efforts)
  same(~ age + year, fish[1:2], setNames(60 * efforts$effort, efforts$year))
  renamed <- setNames(catches, c("annuli", "yr", "nights", "n"))
  same(n ~ annuli + yr, renamed, nights)
  same(n ~ annuli + yr, renamed, "nights")
  fish$net <- rep_len(1:2, nrow(fish))
  same(~ age + year, fish, effort / 2)
  expect_message(same(~ age + year, transform(fish, age = age + 0.6)), "rounded down")
})

test_that("one survey needs no year", {
  case <- ages_case(2010)
  fit <- fit_year_classes(count ~ age, case$catches[c("age", "count")])
  expect_equal(coef(fit), coef(update(case$fit, effort = FALSE)))
  expect_equal(tidy(fit, "years")$year_class, tidy(case$fit, "years")$year_class - 2010)
})

test_that("keys undo ageing by length, and weigh no more than their fish", {
  withr::local_seed(1)
  fish <- aged_fish(simulate_ages(2001:2008, caught = 1500))
  fish$length <- rnorm(nrow(fish), 600 * (1 - exp(-0.25 * fish$age)), 20)
  whole <- fit_year_classes(~ age + year, fish)
  place <- ave(runif(nrow(fish)), fish$year, fish$length %/% 25, FUN = rank)
  fish$age[place > 10] <- NA
  keys <- hush(age_length_key(age ~ length, fish, 25, by = "year"))
  fit <- fit_year_classes(count ~ age + year, keys)
  expect_within(coef(fit)[["z"]], coef(whole)[["z"]], 0.04)
  expect_lt(sum(fit$y), nrow(fish) * 0.7)
  efforts <- unique(fish[c("year", "effort")])
  expect_equal(coef(fit_year_classes(count ~ age + year, tidy(keys), efforts)), coef(fit))
  expect_warning(fit_year_classes(~ age + year, fish), "age_length_key")
  key <- function(fish) hush(age_length_key(age ~ length, fish, 25))
  expect_error(fit_year_classes(count ~ age, key(fish)), "pools 8 years")
  expect_match(fit_year_classes(count ~ age, key(fish[fish$year == 2003, ]))$title, "2003")
})

test_that("unaged fish still count towards the catch rate", {
  case <- ages_case(caught = 4000)
  catches <- case$catches
  late <- catches$year > 2006
  unaged <- transform(catches[late, ], age = NA, count = count - count %/% 4)
  catches$count[late] <- catches$count[late] %/% 4
  expect_message(fit <- fit_year_classes(count ~ age + year, rbind(catches, unaged)), "no age")
  expect_within(coef(fit)[["z"]], coef(case$fit)[["z"]], 0.02)
})

test_that("what is left out or assumed is said", {
  skip_on_cran()
  case <- ages_case()
  catches <- case$catches
  fit <- function(...) fit_year_classes(count ~ age + year, transform(catches, ...))
  expect_message(gap <- fit(count = replace(count, year < 2005 & age > 4, NA)), "unknown")
  expect_equal(nobs(gap), 144 - 32)
  expect_message(fit(count = count * (year != 2003)), "Left out 2003")
  expect_message(fit(year = replace(year, 1, NA)), "1 row with no year")
  expect_message(rates <- fit(count = count / effort / 7), "not numbers of fish")
  expect_output(print(rates), "Not used")
  expect_within(coef(hush(update(rates, effort = 1)))[["z"]], coef(case$fit)[["z"]], 0.03)
  expect_warning(coded <- fit(age = replace(age, count == 1, 99)), "age 99")
  expect_equal(max(coded$data$age), 12)
  expect_warning(fit(gear = year > 2005), "mixes gears")
  expect_message(fit(plus_group = age == 12 | age == 9 & year == 2001), "from age 9")
  expect_warning(fit(count = 10 * age), "does not fall")
})

test_that("bad input is refused by name", {
  skip_on_cran()
  catches <- ages_case()$catches
  fit <- function(..., data = catches) fit_year_classes(count ~ age + year, data, ...)
  expect_error(fit_year_classes(count ~ age * year, catches), "formula")
  expect_error(fit_year_classes(count ~ age + yr, catches), "no column yr")
  expect_error(fit(data = transform(catches, count = -count)), "count.*row 1")
  expect_error(fit(data = transform(catches, age = replace(age, 5, "old"))), "row 5")
  expect_error(fit(data = transform(catches, age = age * 50)), "does not look like ages")
  expect_error(fit(data = transform(catches, year = replace(year, 1, 201))), "mistyped")
  expect_error(fit(data = transform(catches, species = year > 2005)), "one species")
  expect_error(fit(data = transform(catches, count = 0)), "no fish")
  expect_error(fit(ages = 1:2), "three or more")
  expect_error(fit(ages = 20:30), "from 1 to 12")
  expect_error(fit(full_age = 12), "full_age")
  expect_error(fit(effort = 0), "effort")
  expect_error(fit(effort = hours), "effort")
  expect_error(fit(effort = 1:5), "each of the 144 rows")
})
