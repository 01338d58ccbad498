# The page, in Chromium: from a slider's move until the table has changed.

source(system.file("bench", "browser.R", package = "riverpop"))
source(system.file("bench", "simulate-survey.R", package = "riverpop"))

benchmarks$app <- function() {
  if (!rlang::is_installed(c("shiny", "bslib", "chromote")) || is.na(find_chromium())) {
    return(report("A moved slider redraws the page (s)", NA, 1, FALSE))
  }
  set.seed(1)
  path <- withr::local_tempfile(fileext = ".csv")
  utils::write.csv(simulated_survey(10000, c(walleye = 650)), path, row.names = FALSE)
  server <- local_server()
  browser <- local_chromium()
  page <- open_page(browser, server$address)
  page$upload(path)
  page$wait("#reading", "Read 10,000 fish")
  page$view("regulations")
  page$click("#option_b_on")
  page$click("#option_c_on")
  page$wait("#comparison", "Option C")
  page$wait("#ranking", "repeated")
  move <- function(id, value) {
    page$run(
      "new Promise(done => {
        const yields = () => document.querySelector('#comparison table').rows[3].innerText;
        const before = yields(), began = performance.now();
        const slider = document.querySelector('#", id, " [type=range]');
        slider.value = ", value, ";
        slider.dispatchEvent(new Event('input', {bubbles: true}));
        const look = () =>
          yields() == before ? setTimeout(look, 5) : done(performance.now() - began);
        look();
      })"
    ) / 1000
  }
  moves <- list(option_a_min_length = seq(440, 560, 20), survival = seq(50, 62, 2))
  for (id in names(moves)) {
    # The pauses let some moves fall among the slow work on risk and ranges.
    taken <- vapply(seq_along(moves[[id]]), function(i) {
      Sys.sleep(0.4 * i)
      move(id, moves[[id]][i])
    }, 0)
    report(
      paste0("Slider ", id, ", four regulations (s)"), stats::median(taken), 1, FALSE,
      sprintf("slowest %.2f s", max(taken))
    )
  }
}
