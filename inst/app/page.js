// The page's controls: see R/app-html.R for their attributes. The server holds the settings, and
// sends them back whole. Its text is only ever set as textContent or as a value.
$(function () {
  "use strict";

  let page = { turn: 0, values: {}, blanks: {}, conditions: [], stale: [], notes: [] };
  let turn = 0; // of the last edit that was sent
  let unsaved = false;
  let unanswered = false;
  const unsent = new Map();
  const behind = () => unsent.size > 0 || page.turn < turn;
  const all = (css, within = document) => [...within.querySelectorAll(css)];

  // A field's value is in mm, kg or a share, so that a change of units changes no number.
  function unitOf(control) {
    const field = control.closest(".field");
    if (!field) return null;
    const [label, factor] = field.dataset[page.values.units || "metric"].split(" ");
    return { label, factor: Number(factor) };
  }

  // What is not plainly a number goes to the server as text, which then says what would do.
  function parse(text, factor) {
    const plain = text.trim().replace(/^([1-9]\d{0,2})((,\d{3})+)$/, (whole) => whole.replace(/,/g, ""));
    if (plain === "") return null;
    const number = plain.replace(",", ".");
    return /^-?(\d+\.?\d*|\.\d+)$/.test(number) ? Number((number / factor).toPrecision(12)) : text;
  }

  function valueOf(control) {
    if (control.type === "checkbox") return control.checked;
    return unitOf(control) ? parse(control.value, unitOf(control).factor) : control.value;
  }

  function show(control) {
    const id = control.dataset.set;
    const value = page.values[id] ?? null;
    const unit = unitOf(control);
    if (control.type === "checkbox") return void (control.checked = value === true);
    if (!unit) return void (control.value !== String(value ?? "") && (control.value = value ?? ""));
    const shown = (number, digits) => Number((number * unit.factor).toPrecision(digits));
    const number = typeof value === "number";
    control.closest(".field").querySelector(".unit").textContent = unit.label;
    if (control.type === "range") {
      control.max = Math.ceil(shown(page.longest, 6));
      control.step = unit.label === "in" ? 0.5 : 5;
      control.value = number ? shown(value, 6) : 0;
      return;
    }
    if (id in page.blanks) control.placeholder = shown(page.blanks[id], unit.label === "%" ? 2 : 3);
    if (valueOf(control) !== value) control.value = number ? shown(value, unit.label === "in" ? 4 : 9) : value ?? "";
  }

  function dim() {
    for (const result of all("[data-stale]")) {
      const stale = behind() || page.stale.includes(result.dataset.stale);
      result.classList.toggle("stale", stale);
      result.setAttribute("aria-busy", stale);
    }
  }

  // A note is written once in each view, beside the first of its places that is showing.
  function writeNotes() {
    $(".notes").empty();
    $(".field input").removeAttr("aria-invalid");
    for (const view of all(".tab-pane")) {
      for (const note of page.notes) {
        const slot = all(".notes", view).find((one) => one.dataset.notes === note.place && !one.closest("[hidden]"));
        $(slot).append($("<p>").addClass("note " + note.kind).text(note.text));
        if (note.kind !== "error") continue;
        $(slot).closest(".field").find("input[type=text]").attr("aria-invalid", true);
        $(slot).closest("details").prop("open", true);
      }
    }
  }

  Shiny.addCustomMessageHandler("page", (message) => {
    page = message;
    unanswered = false;
    for (const part of all("[data-when]")) {
      const condition = part.dataset.when;
      const hidden = page.conditions.includes(condition.replace("!", "")) === condition.startsWith("!");
      if (part.hidden === hidden) continue;
      $(part).prop("hidden", hidden).trigger(hidden ? "hidden" : "shown");
      if (document.activeElement.id === "add-option") part.querySelector(".option input")?.focus();
    }
    if (!behind()) all("[data-set]").forEach(show);
    writeNotes();
    dim();
  });

  const send = (name, value) => Shiny.setInputValue(name, value, { priority: "event" });
  let timer;
  function sendEdits() {
    clearTimeout(timer);
    for (const [id, value] of unsent) send("edit", { id, value, turn: ++turn });
    unanswered ||= unsent.size > 0;
    unsent.clear();
  }

  $(document).on("input", "[data-set]", function () {
    unsent.set(this.dataset.set, valueOf(this));
    unsaved = true;
    dim();
    clearTimeout(timer);
    if (this.type === "range") $(this).closest(".field").find("input[type=text]").val(this.value);
    // A dragged slider is followed as fast as the server answers, and never faster.
    if (this.type === "text" || unanswered) timer = setTimeout(sendEdits, 500);
    else sendEdits();
  });
  $(document).on("change", "[data-set]", sendEdits);

  function sendEvent() {
    sendEdits();
    unsaved = true;
    const edit = this.dataset.event === "edit" ? { turn: ++turn } : {};
    send(this.dataset.event, { ...this.dataset, value: this.value, ...edit });
    dim();
  }
  $(document).on("click", "button[data-event]", sendEvent);
  $(document).on("change", "select[data-event], input[data-event]", sendEvent);

  // Menus are drawn afresh after each choice. The keyboard keeps its place, and folds stay open.
  $(document).on("shiny:value", ".shiny-html-output", function () {
    const focused = this.contains(document.activeElement) && document.activeElement.id;
    const open = all("details[open]", this).map((fold) => fold.dataset.fold);
    setTimeout(() => {
      for (const fold of all("details", this)) fold.open ||= open.includes(fold.dataset.fold);
      if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
    }, 50);
  });

  function saved() {
    unsaved = false;
  }
  $(document).on("click", "#project", saved).on("change", "#upload_project", saved);
  window.addEventListener("beforeunload", (event) => {
    if (unsaved && page.conditions.includes("survey") && Shiny.shinyapp.isConnected()) event.preventDefault();
  });
});
