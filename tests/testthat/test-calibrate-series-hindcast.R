test_that("a hindcast is the forecast of a fit to earlier years, beside its baselines", {
  survey <- series_case()$survey
  survey <- survey[survey$year != 2008, ]
  fit <- fit_series(survey)
  expect_message(scores <- hindcast(fit, 2008:2009, 180), "Left out 2008")
  ahead <- forecast(fit_series(survey[survey$year < 2008, ]), 2, min_length = 180)
  ahead <- ahead[ahead$year == 2009, ]
  shares <- sapply(c(2001:2007, 2009), function(year) {
    shares_in(survey$length[survey$year == year], ahead)
  })
  score <- function(guess) sum(pmin(guess, shares[, 8]))
  expect_close(
    scores[c("year", "overlap", "last_year", "all_years")],
    c(2009, score(ahead$share), score(shares[, 7]), score(rowMeans(shares[, 1:7])))
  )
})

test_that("nothing from a later year reaches a hindcast", {
  case <- series_case()
  changed <- case$survey
  later <- changed$year > 2007
  changed$gear <- ifelse(later, "net", "boat")
  changed[later, c("length", "effort")] <- changed[later, c("length", "effort")] * 6
  changed$count[later] <- changed$count[later] * 1000.5
  fit <- suppressWarnings(fit_series(changed), classes = "riverpop_warning")
  expect_identical(hindcast(fit, 2006:2007), hindcast(case$fit, 2006:2007))
  seen <- update(case$fit, model = case$fit$model, free = character())
  expect_warning(hindcast(seen, 2010), "too good")
})

test_that("printing says plainly how the model compares", {
  scores <- hindcast(series_case()$fit, min_length = 180)
  expect_equal(scores$year, 2005:2010)
  expect_output(print(scores), "beats both baselines\\.")
  expect_output(print(scores[1, ]), "could\\s+be\\s+chance")
  scores$all_years <- scores$overlap
  expect_output(print(scores), "no better than the baseline \"all earlier years\"")
})

test_that("years that cannot be forecast are refused", {
  fit <- series_case()$fit
  expect_error(hindcast(fit, 2004), "from 2005 to 2010")
  expect_error(hindcast(fit, 2011), "from 2005 to 2010")
  expect_error(hindcast(fit$model), "fit_series")
  expect_error(hindcast(update(fit, min_length = 100), min_length = 50), "min_length")
  expect_error(hindcast(update(fit, observed = subset(fit$observed, year < 2005))), "four earlier")
})

test_that("La Grange's carp are forecast better than by either baseline", {
  fit <- hush(fit_series(la_grange_carp(), min_length = 140))
  expect_output(print(fit), "caught\\s+none")
  means <- colMeans(hindcast(fit, 2006:2020, 260))
  expect_digits(means[c("last_year", "all_years")], c("0.612", "0.471"))
  expect_gt(means[["overlap"]], 0.74)
})

test_that("so are the shad of six reaches", {
  skip_if(Sys.getenv("RIVERPOP_SLOW") == "", "set RIVERPOP_SLOW for these 90 fits")
  shad <- hush(read_ltrm(shared_file("data", "ltrm_shad_lengths.csv"), "GZSD", years = 1992:2020))
  means <- rowMeans(sapply(split(shad, shad$pool), function(reach) {
    colMeans(hindcast(fit_series(reach), 2006:2020, 140))
  }))
  expect_digits(means[c("last_year", "all_years")], c("0.656", "0.683"))
  expect_gt(means[["overlap"]], 0.7)
})
