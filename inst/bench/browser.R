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
  withr::defer(process$kill(), frame)
  said <- function() readLines(log, warn = FALSE)
  address <- function() sub(".* ", "", grep("^Listening on ", said(), value = TRUE))
  wait_until(function() length(address()) > 0 || !process$is_alive(), "the server")
  if (!process$is_alive()) stop(paste(said(), collapse = "\n"))
  list(address = address(), folder = folder, said = said)
}

local_chromium <- function(frame = parent.frame()) {
  withr::local_options(chromote.timeout = 60)
  flags <- c(
    "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
    "--disable-component-update", "--disable-sync", "--disable-dev-shm-usage",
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
  text <- function(css) run(node(css), "?.innerText ?? ''")
  wait <- function(css, pattern = "") {
    wait_until(function() nzchar(text(css)) && grepl(pattern, text(css)), paste(css, pattern))
  }
  set <- function(css, value) {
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
    click = function(css) run(node(css), ".click()"),
    view = function(name) run(node(paste0("a[data-value=", name, "]")), ".click()"),
    choose = function(css, label) {
      set(css, run("[...", node(css), ".options].find(o => o.text == ", quoted(label), ").value"))
    },
    press = function(css, key, code) {
      run(node(css), ".focus()")
      for (type in c("rawKeyDown", "keyUp")) {
        tab$Input$dispatchKeyEvent(type = type, key = key, windowsVirtualKeyCode = code)
      }
    },
    upload = function(path) {
      input <- tab$DOM$querySelector(tab$DOM$getDocument()$root$nodeId, "#upload")
      tab$DOM$setFileInputFiles(list(normalizePath(path)), nodeId = input$nodeId)
    },
    # A table's cells, as a matrix named by its first column.
    table = function(css) {
      rows <- run("[...", node(css), ".rows].map(r => [...r.cells].map(c => c.innerText))")
      cells <- do.call(rbind, lapply(rows, unlist))
      `dimnames<-`(cells[-1, -1, drop = FALSE], list(cells[-1, 1], cells[1, -1]))
    },
    download = function(id, folder) {
      link <- node(paste0("#", id))
      wait_until(function() run("!!", link, "?.href.includes('download')"), id)
      before <- list.files(folder)
      browser$Browser$setDownloadBehavior("allow", downloadPath = normalizePath(folder))
      run(link, ".click()")
      new <- function() setdiff(list.files(folder, "[.](R|zip|html|docx)$"), before)
      wait_until(function() length(new()) > 0, paste("the download of", id))
      file.path(folder, new())
    }
  )
}
