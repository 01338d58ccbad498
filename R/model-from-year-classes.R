# How a fit of year classes becomes a model's survival, recruitment and start.

# harvest() looks for the last words of the source.
year_class_survival <- function(fit) {
  structure(coef(fit)[["survival"]], source = paste0(fit_source(fit), "; includes fishing"))
}

# The arguments of lognormal_years().
year_class_recruitment <- function(fit) {
  as.list(coef(fit)[c("sd", "autocorrelation")])
}

# The fish of the last survey, in the classes that a `start` is given in. Each year
# class has the lengths that the model gives its age. Those that no survey saw are
# of average strength.
year_class_start <- function(fit, species, p, by_age) {
  survival <- coef(fit)[["survival"]]
  if (survival >= 1) {
    fail("{.arg start} is a fit whose catch does not fall with age, so it gives no numbers at age.")
  }
  cycle <- life_cycle(unfished(species), p[names(p) != "crowding.growth"], start = FALSE)
  cohort <- drop(cycle$recruit$columns)
  step <- class_step(cycle, 0 * cohort, 1)
  seen <- year_class_strengths(fit)
  fish <- 0 * cohort
  for (age in seq_len(limits[["bins"]])) {
    strength <- seen$strength[seen$year_class == max(fit$layout$years) - age]
    fish <- fish + cohort * c(strength / mean(seen$strength), 1)[1]
    older <- drop(step$grow(cohort, FALSE))
    if (sum(older) < 1e-12) break
    cohort <- older * if (age < fit$layout$full_age) 1 else survival * sum(cohort) / sum(older)
  }
  if (by_age) {
    fish <- drop(as_matrix_classes(cycle, cbind(fish), sum(fish * cycle$eggs$columns)))
  }
  counted <- sum(if (by_age) fish[-1] else fish)
  if (is.null(p[["start.abundance"]])) {
    fish * cycle$start_abundance / cycle$unfished$abundance
  } else {
    fish * p[["start.abundance"]] / counted
  }
}
