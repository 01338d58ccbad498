# Warnings about curves that fit their data, but could not be true of a fish.

# Weight goes roughly as length cubed, whatever the unit or the species. Judging
# by that, and by the median, keeps a wrong record from hiding itself.
warn_of_impossible_fish <- function(frame) {
  rows <- which(frame$keep)
  plumpness <- log(frame$y[rows]) - 3 * log(frame$x[rows])
  kind <- group_index(c(list(frame$group[rows]), take_rows(
    frame$data[intersect("species", names(frame$data))], rows
  )))
  oddness <- abs(plumpness - stats::ave(plumpness, kind, FUN = stats::median))
  odd <- rows[order(-oddness)][seq_len(sum(oddness > log(4)))]
  if (length(odd) == 0) {
    return(invisible())
  }
  shown <- utils::head(odd, 5)
  fish <- paste0(
    "Row ", shown, ": ", pretty_number(frame$x[shown]), " mm and ", pretty_number(frame$y[shown]),
    " g."
  )
  if (length(odd) > 5) fish <- c(fish, paste0("And ", length(odd) - 5, " more."))
  warning <- rlang::catch_cnd(caution(
    "{length(odd)} row{?s} of {.arg data} {?has/have} a weight that is impossible for the length.",
    setNames(fish, rep("*", length(fish))),
    i = "Correct or remove {cli::qty(length(odd))}{?it/them}: even one can bend the curve.",
    class = "riverpop_impossible_fish_warning"
  ), "warning")
  warning$rows <- sort(odd)
  warning(warning)
}

# Returns the fit.
warn_if_doubtful <- function(fit) {
  p <- as.list(fit$coefficients)
  free <- free_terms(fit)
  switch(class(fit)[1],
    riverpop_growth_fit = if ("t0" %in% free) warn_if_old_only(fit),
    riverpop_weight_fit = if ("b" %in% free && (p$b < 2 || p$b > 4)) {
      caution(
        "The exponent {.field b} is {pretty_number(p$b, 3)}, and that of a fish is near 3.",
        i = "Look for mistyped fish with {.fn autoplot}. If the lengths span little, use
             {.code fixed = c(b = 3)}."
      )
    },
    riverpop_age0_fit = if (p$crowding.recruits < 0) {
      wrong_crowding("Survival rises with density", "crowding.recruits")
    },
    riverpop_stock_recruit_fit = if (p$b < 0) {
      wrong_crowding("Recruits per spawner rise with spawners", "b")
    },
    riverpop_maturity_fit = warn_if_odd_maturity(fit, p, free),
    riverpop_tag_growth_fit = warn_if_brief_tags(fit)
  )
  fit
}

warn_if_old_only <- function(fit) {
  youngest <- min(fit$x)
  grown <- min(fit$fitted) / max(fit$fitted)
  # Many nets take fish from age 3, which does no harm unless t0 has run off.
  old <- youngest >= 4 || youngest >= 3 && coef(fit)[["t0"]] < -2
  if (old && grown > 2 / 3) {
    caution(
      "The curve rests on old fish only: the youngest, at age {pretty_number(youngest)}, are already
       {percent(grown)} as long as the oldest. So {.field k}, {.field t0} and the lengths of young
       fish may be far out.",
      i = "Add young fish, or hold {.field t0}, as in {.code fixed = c(t0 = 0)}."
    )
  }
}

wrong_crowding <- function(finding, term) {
  caution(
    "{finding}, so {.field {term}} is negative: the wrong sign for crowding, which a model cannot
     take.",
    i = "These data show no crowding. {.code lower = c({term} = 0)} fits them with none."
  )
}

warn_if_odd_maturity <- function(fit, p, free) {
  if (p$slope > 0) {
    caution(
      "The share mature falls with {fit$scale}.",
      i = "Check that {.field {deparse1(fit$formula[[2]])}} is 1 or {.code TRUE} for mature fish."
    )
  } else if ("inflection" %in% free && (p$inflection < min(fit$x) || p$inflection > max(fit$x))) {
    caution(
      "Half are mature at {fit$scale} {pretty_number(p$inflection)}, which is beyond the data
       ({pretty_number(min(fit$x))} to {pretty_number(max(fit$x))}).",
      i = "Add fish from that side before relying on it."
    )
  }
}

# Over a few weeks, error in measuring outweighs growth, and passes for a huge
# yearly spread.
warn_if_brief_tags <- function(fit) {
  brief <- fit$years < 0.25
  squares <- fit$residuals^2 / relative_variance(fit)
  spread <- function(rows) sqrt(stats::weighted.mean(squares[rows], fit$weights[rows]))
  if (sum(fit$weights[!brief]) >= 5 && spread(TRUE) > 1.2 * spread(!brief)) {
    caution(
      "Fish at large under three months raise {.field sd} by
       {percent(spread(TRUE) / spread(!brief) - 1)}, probably through error in measuring them.",
      i = "Leave those {sum(brief)} row{?s} out."
    )
  }
}
