# The page, in Chromium: from a slider's move until a first answer shows, and then its ranges.

source(system.file("bench", "browser.R", package = "riverpop"))
source(system.file("bench", "simulate-survey.R", package = "riverpop"))

benchmarks$app <- function() {
  title <- "First answer after a slider moves, four regulations (s)"
  if (!rlang::is_installed(c("shiny", "bslib", "chromote")) || is.na(find_chromium())) {
    return(report(title, NA, 1, FALSE))
  }
  set.seed(1)
  path <- withr::local_tempfile(fileext = ".csv")
  utils::write.csv(simulated_survey(10000, c(walleye = 650)), path, row.names = FALSE)
  server <- local_server()
  page <- open_page(local_chromium(), server$address)
  page$upload(path)
  page$wait("#reading", "Read 10,000 fish")
  page$view("lake")
  page$set("#today_min_length", 380)
  page$view("options")
  for (i in 1:3) {
    page$click("#add-option")
    page$set(paste0("#option_", i, "_min_length"), 380 + 50 * i)
  }
  page$wait("#changes", "Option 3")
  page$settled("#changes table")
  move <- function(css, value) {
    page$run(
      "new Promise(done => {
        const answer = () => $('[data-stale]:not(.stale) #first_answer table').text();
        const before = answer(), began = performance.now();
        const control = document.querySelector('", css, "');
        control.value = ", value, ";
        $(control).trigger('input').trigger('change');
        const look = () =>
          ['', before].includes(answer()) ? setTimeout(look, 5) : done(performance.now() - began);
        look();
      })"
    ) / 1000
  }
  # The pauses let some moves fall among the slow work on the ranges.
  moves <- function(css, values) {
    vapply(seq_along(values), function(i) {
      Sys.sleep(0.4 * i)
      move(css, values[i])
    }, 0)
  }
  taken <- moves("#option_1_min_length-slider", seq(440, 560, 20))
  ranges <- system.time(page$settled("#changes table"))[["elapsed"]]
  about <- sprintf("slowest %.2f s; the ranges came %.1f s later", max(taken), ranges)
  report(title, stats::median(taken), 1, FALSE, about)
  page$run("$('#survival_low').val(40).trigger('input')")
  taken <- moves("#survival_high", seq(70, 82, 2))
  about <- sprintf("slowest %.2f s", max(taken))
  report("The same, after an assumption changes (s)", stats::median(taken), 1, FALSE, about)
}
