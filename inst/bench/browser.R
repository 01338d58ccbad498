# Drives riverpop_app() in Chromium, for its benchmark and its tests.

find_chromium <- function() {
  names <- c(Sys.getenv("CHROMOTE_CHROME"), "chromium", "chromium-browser", "google-chrome")
  found <- Sys.which(names[nzchar(names)])
  unname(found[nzchar(found)][1])
}

# Serves the page from another R process on loopback, until `frame` ends. `folder` holds that
# process's temporary files.
local_server <- function(frame = parent.frame()) {
  folder <- withr::local_tempdir(.local_envir = frame)
  log <- withr::local_tempfile(.local_envir = frame)
  process <- callr::r_bg(
    function() shiny::runApp(riverpop::riverpop_app(), launch.browser = FALSE),
    stdout = log, stderr = "2>&1", env = c(callr::rcmd_safe_env(), TMPDIR = folder)
  )
  withr::defer(process$kill_tree(), frame)
  said <- function() readLines(log, warn = FALSE)
  address <- function() sub(".* ", "", grep("^Listening on ", said(), value = TRUE))
  wait_until(function() length(address()) > 0 || !process$is_alive(), "the server")
  if (!process$is_alive()) stop(paste(said(), collapse = "\n"))
  list(address = address(), folder = folder, said = said, stop = process$kill_tree)
}

local_chromium <- function(frame = parent.frame()) {
  withr::local_options(chromote.timeout = 60)
  flags <- c(
    "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
    "--disable-component-update", "--disable-sync", "--disable-dev-shm-usage", "--hide-scrollbars",
    paste0("--user-data-dir=", withr::local_tempdir(.local_envir = frame)),
    if (Sys.info()[["effective_user"]] == "root") "--no-sandbox"
  )
  browser <- chromote::Chromote$new(chromote::Chrome$new(find_chromium(), flags))
  browser$default_timeout <- 60
  withr::defer(browser$close(), frame)
  browser
}

wait_until <- function(done, what, patience = 60) {
  last <- Sys.time() + patience
  while (!isTRUE(done())) {
    if (Sys.time() > last) stop("Gave up waiting for ", what, call. = FALSE)
    Sys.sleep(0.02)
  }
}

# One user's tab, as a list of the things that they can do.
open_page <- function(browser, address, width = 1366, height = 768) {
  tab <- browser$new_session(width = width, height = height)
  run <- function(...) {
    result <- tab$Runtime$evaluate(paste0(...), returnByValue = TRUE, awaitPromise = TRUE)
    if (!is.null(result$exceptionDetails)) stop(result$exceptionDetails$exception$description)
    result$result$value
  }
  quoted <- function(text) encodeString(as.character(text), quote = "\"")
  node <- function(css) paste0("document.querySelector(", quoted(css), ")")
  text <- function(css) run(node(css), "?.checkVisibility() ? ", node(css), ".innerText : ''")
  showing <- function(css, ...) {
    wait_until(function() run("!!", node(css), "?.checkVisibility()"), css, ...)
  }
  wait <- function(css, pattern = "", ...) {
    wait_until(function() nzchar(text(css)) && grepl(pattern, text(css)), paste(css, pattern), ...)
  }
  set <- function(css, value) {
    showing(css)
    run(
      "{const e = ", node(css), "; e.value = ", quoted(value), ";",
      "for (const kind of ['input', 'change']) e.dispatchEvent(new Event(kind, {bubbles: true}))}"
    )
  }
  tab$Page$navigate(address)
  wait("#reading")
  list(
    tab = tab, run = run, text = text, wait = wait, set = set,
    value = function(css) run(node(css), ".value"),
    click = function(css) {
      showing(css)
      run(node(css), ".click()")
    },
    # Waits until a result is showing, and is not stale.
    settled = function(css) showing(paste0("[data-stale]:not(.stale) ", css), 300),
    click_on = function(label) {
      run("$('button').filter((i, b) => b.innerText == ", quoted(label), ")[0].click()")
    },
    # Returns once the plots that are showing have been drawn for that width.
    resize = function(width) {
      tab$Emulation$setDeviceMetricsOverride(width, height, 1, FALSE)
      fitted <- "$('.shiny-plot-output:visible').get().every(p => $('img', p).width() > 0 &&
        Math.abs($('img', p).prop('naturalWidth') - p.offsetWidth) < 2)"
      wait_until(function() run("innerWidth == ", width, " && ", fitted), "the plots")
    },
    view = function(name) run(node(paste0("a[data-value=", name, "]")), ".click()"),
    choose = function(css, label) {
      option <- sprintf("[...%s?.options ?? []].find(o => o.text == %s)", node(css), quoted(label))
      wait_until(function() run("!!", option), paste(label, "in", css))
      set(css, run(option, ".value"))
    },
    press = function(css, key, code) {
      run(node(css), ".focus()")
      for (type in c("rawKeyDown", "keyUp")) {
        tab$Input$dispatchKeyEvent(type = type, key = key, windowsVirtualKeyCode = code)
      }
    },
    upload = function(path, role = "fish") {
      input <- tab$DOM$querySelector(tab$DOM$getDocument()$root$nodeId, paste0("#upload_", role))
      tab$DOM$setFileInputFiles(list(normalizePath(path)), nodeId = input$nodeId)
    },
    # A table's cells, as a matrix named by its first column.
    table = function(css) {
      rows <- run("[...", node(css), ".rows].map(r => [...r.cells].map(c => c.innerText))")
      cells <- do.call(rbind, lapply(rows, unlist))
      `dimnames<-`(cells[-1, -1, drop = FALSE], list(cells[-1, 1], cells[1, -1]))
    },
    # The whole page, as a PNG file.
    picture = function(path) {
      size <- tab$Page$getLayoutMetrics()$cssContentSize
      shot <- tab$Page$captureScreenshot(clip = c(size, scale = 1), captureBeyondViewport = TRUE)
      writeBin(jsonlite::base64_dec(shot$data), path)
    },
    download = function(id, folder) {
      link <- node(paste0("#", id))
      showing(paste0("#", id))
      wait_until(function() run("!!", link, "?.href.includes('download')"), id)
      before <- list.files(folder)
      browser$Browser$setDownloadBehavior("allow", downloadPath = normalizePath(folder))
      run(link, ".click()")
      new <- function() setdiff(list.files(folder, "[.](R|zip|html|docx|csv|png|json)$"), before)
      # Chromium may hold the name with an empty file until the download is whole.
      whole <- function() length(new()) > 0 && isTRUE(all(file.size(file.path(folder, new())) > 0))
      wait_until(whole, paste("the download of", id))
      file.path(folder, new())
    }
  )
}
