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
  cycle <- life_cycle(unfished(species), values_apart(p, crowded_growth_settings), start = FALSE)
  full <- max(fit$layout$full_age, 1)
  age <- seq_len(min(full + ceiling(log(1e-12) / log(survival)), limits[["bins"]]))
  cohorts <- cohort_by_age(cycle, length(age))
  alive <- colSums(cohorts)
  # From the first age that is fully caught, they fall as the catch does.
  scale <- ifelse(age > full & alive > 0, alive[full] * survival^(age - full) / alive, 1)
  seen <- year_class_strengths(fit)
  strength <- seen$strength[match(max(fit$layout$years) - age, seen$year_class)]
  fish <- drop(cohorts %*% (scale * replace(strength / mean(seen$strength), is.na(strength), 1)))
  fish <- reported_fish(species, cycle, cbind(fish), sum(fish * cycle$eggs$columns))
  fish <- matrix(fish, ncol = count_sexes(species))
  counted <- sum(if (by_age) fish[-1, ] else fish)
  if (is.null(p[["start.abundance"]])) {
    fish * cycle$start_abundance / cycle$unfished$abundance
  } else {
    fish * p[["start.abundance"]] / counted
  }
}
