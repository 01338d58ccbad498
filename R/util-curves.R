# The curves that fits and models share.

curve_values <- function(form, scale, p, x) {
  switch(form,
    von_bertalanffy = {
      mean <- p$linf + (x - p$linf) * exp(-p$k)
      if (is.null(p$shrink)) mean else mean + (1 - p$shrink) * pmax(x - mean, 0)
    },
    logistic = {
      gap <- if (scale == "log_length") log(x / p$inflection) else x - p$inflection
      p$min + (p$max - p$min) / (1 + exp(p$slope * gap))
    },
    dome = exp(-log(x / p$mode)^2 / (2 * p$spread^2)),
    power = p$a * x^p$b,
    linear = pmax.int(p$intercept + p$slope * x, 0),
    constant = rep_len(p$value, length(x)),
    normal = stats::dnorm(x, p$mean, p$sd)
  )
}

length_at_age <- function(p, age) {
  p$linf * (1 - exp(-p$k * (age - p$t0)))
}

describe_rate <- function(rate) {
  switch(rate$form,
    von_bertalanffy = "von Bertalanffy",
    normal = ,
    constant = rate$form,
    custom = paste("your function of", rate$scale),
    paste(rate$form, "on", sub("_", " ", rate$scale))
  )
}
