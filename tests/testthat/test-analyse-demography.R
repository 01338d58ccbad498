test_that("Leslie demography matches popbio", {
  skip_if_not_installed("popbio")
  for (model in list(toy_leslie(), harvest(walleye("red_willow"), 0.2, 450))) {
    matrix <- as.matrix(model)
    result <- demography(model)
    expect_close(result$lambda, popbio::lambda(matrix))
    expect_close(result$r0, popbio::net.reproductive.rate(matrix))
    expect_close(result$generation_time, popbio::generation.time(matrix))
    expect_close(tidy(result)$stable, popbio::stable.stage(matrix), 1e-8)
    expect_close(tidy(result)$reproductive_value, popbio::reproductive.value(matrix), 1e-8)
  }
})

test_that("each generation time follows its definition", {
  result <- demography(toy_leslie())
  births <- c(0, 0.5, 0.6)
  share <- births / result$lambda^(1:3)
  expect_equal(tidy(result)$egg_share, share)
  expect_close(
    glance(result)[paste0("generation_", c("replacement", "cohort", "parents", "peak"))],
    c(log(1.1) / log(result$lambda), sum(1:3 * births) / 1.1, sum(1:3 * share), 3)
  )
  expect_output(print(result), "years to grow by R0")
})

test_that("IPM demography matches the dense matrix", {
  set.seed(1)
  model <- random_species()
  plain <- plain_random(model)
  survive <- plain$growth * rep(plain$survival, each = length(plain$z))
  breed <- plain$s0 * outer(plain$recruit, plain$eggs)
  right <- eigen(survive + breed)
  left <- abs(Re(eigen(t(survive + breed))$vectors[, 1]))
  result <- demography(model)
  expect_close(result$lambda, Mod(right$values[1]))
  expect_close(result$r0, sum(diag(breed %*% solve(diag(length(left)) - survive))))
  expect_close(tidy(result)$stable, proportions(abs(Re(right$vectors[, 1]))), 1e-7)
  expect_close(tidy(result)$reproductive_value, left / sum(left * plain$recruit), 1e-7)
})

test_that("the presets have their worked rates", {
  expect_digits(glance(demography(gizzard_shad()))[c("r0", "lambda")], c("53.593999", "3.173458"))
  expect_digits(demography(silver_carp())$r0, "9.979128")
})
