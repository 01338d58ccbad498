# Whether one curve fit is a special case of another, and how they then correspond.

not_nested <- function() {
  fail(
    "Each fit in {.fn anova} must be a special case of the next, or the reverse.",
    i = "{.fn AIC} compares fits that are not."
  )
}

check_nested <- function(fits) {
  for (i in seq_along(fits)[-1]) {
    if (!is_special_case(fits[[i - 1]], fits[[i]]) && !is_special_case(fits[[i]], fits[[i - 1]])) {
      not_nested()
    }
  }
}

# Whether `larger` could take every curve that `smaller` can.
is_special_case <- function(smaller, larger) {
  small <- member_fits(smaller)[[1]]
  large <- member_fits(larger)[[1]]
  links <- linked_terms(smaller, larger)
  if (is.null(links) || !has_same_curve(smaller, larger)) {
    return(FALSE)
  }
  # A maturity curve with no `max` holds it at 1.
  fixed <- lapply(list(small, large), function(fit) {
    c(fit$fixed, if (is_a(fit, "maturity_fit") && !"max" %in% names(fit$terms)) c(max = 1))
  })
  values <- coef(smaller)[links$to]
  tied <- links$to == links$to[match(links$from, links$from)] | links$term %in% names(fixed[[1]])
  all(tied, na.rm = TRUE) &&
    isTRUE(all(fixed[[1]][names(fixed[[2]])] == fixed[[2]])) &&
    !any(values < large$lower[links$term], values > large$upper[links$term], na.rm = TRUE)
}

# The same form of curve, on the same predictor.
has_same_curve <- function(a, b) {
  shapes <- lapply(list(a, b), function(fit) {
    first <- member_fits(fit)[[1]]
    moments <- lapply(member_fits(fit), function(one) {
      colSums((one$strata$fish %||% one$weights) * cbind(one$x, one$x * one$y, one$years))
    })
    list(first[["form"]], first[["scale"]], Reduce(`+`, moments))
  })
  isTRUE(all.equal(shapes[[1]], shapes[[2]], tolerance = 1e-9))
}

# For each `term` of each group of the larger fit: its name there (`from`), and in the
# smaller (`to`). NULL if the groups of the larger do not divide those of the smaller.
linked_terms <- function(smaller, larger) {
  terms <- lapply(list(smaller, larger), function(fit) {
    if (is_a(fit, "grouped_fit")) {
      return(group_terms(fit$fits, fit$shared))
    }
    list(setNames(nm = names(coef(fit))))
  })
  within <- if (length(terms[[1]]) == 1) {
    rep(1L, length(terms[[2]]))
  } else if (all(smaller$by %in% larger[["by"]])) {
    match(group_key(larger$groups, smaller$by), group_key(smaller$groups, smaller$by))
  } else {
    vapply(member_fits(larger), function(part) {
      Position(function(whole) length(part$row) > 0 && all(part$row %in% whole$row), smaller$fits)
    }, 0L)
  }
  term <- names(terms[[2]][[1]])
  if (!anyNA(within)) {
    list(
      term = rep(term, length(within)), from = unlist(terms[[2]], use.names = FALSE),
      to = unlist(lapply(terms[[1]][within], `[`, term), use.names = FALSE)
    )
  }
}

# The arguments of wald_test(): which coefficient of the smaller fit each free one of
# the larger would become.
curve_contrast <- function(smaller, larger) {
  links <- linked_terms(smaller, larger)
  if (is.null(links) || !all(links$to[links$from %in% larger$held] %in% smaller$held)) not_nested()
  free <- setdiff(links$from, larger$held)
  to <- links$to[match(free, links$from)]
  list(
    gaps = coef(larger)[free] - coef(smaller)[to], vcov = vcov(larger)[free, free, drop = FALSE],
    same = replace(to, to %in% smaller$held, NA)
  )
}
