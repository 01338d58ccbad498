# hindcast() for a fit of year classes.

hindcast_ages <- function(fit, years, min_age) {
  min_age <- check_scored_age(min_age, fit)
  cells <- fit$cells
  scored <- unique(cells$year[cells$count > 0 & cells$age >= min_age])
  years <- hindcast_years(open_years(fit$layout$years, scored), years, max(cells$year))
  shared <- list(
    records = fit$records[c("catches", "surveys", "plus", "ages")],
    cells = take_rows(cells, cells$age >= min_age), full_age = fit$arguments$full_age, threads = 1L
  )
  scores <- map_tasks(as.list(years), score_ages, shared, "Refitting")
  new_table(stack_rows(scores), "hindcast", min_age = min_age)
}

# Only the ages whose catch is known in `year` are scored.
score_ages <- function(year, shared, progress) {
  earlier <- shared$records
  for (part in c("catches", "surveys")) {
    earlier[[part]] <- take_rows(earlier[[part]], earlier[[part]]$year < year)
  }
  fit <- tryCatch(
    solve_year_classes(earlier, shared$full_age),
    riverpop_error = function(error) cannot_refit(year, error)
  )
  cells <- shared$cells
  ages <- cells$age[cells$year == year]
  fitted <- fit$layout$ages %in% ages
  guess <- 0 * ages
  guess[ages %in% fit$layout$ages] <-
    central_shares(draw_age_futures(fit, year)[[1]][fitted, , drop = FALSE])
  past <- tapply(cells$count, list(factor(cells$age, ages), cells$year), sum, default = 0)
  past <- past[, unique(cells$year) < year, drop = FALSE]
  score_guesses(year, c(list(overlap = guess), naive_shares(past)), cells$count[cells$year == year])
}
