// The page's controls. Text from the server is only ever set as textContent.
$(function () {
  "use strict";

  // A field is a box, and perhaps a slider. It holds a value in mm, kg or a share, and shows it
  // in the chosen units, so that a change of units changes no number.
  const unitOf = (field) => {
    const [label, factor] = field.dataset[$("input[name=units]:checked").val()].split(" ");
    return { label, factor: Number(factor) };
  };
  const box = (field) => field.querySelector("input[type=text]");
  const slider = (field) => field.querySelector("input[type=range]");

  function show(field, typing) {
    const unit = unitOf(field);
    const shown = (value) => Number((value * unit.factor).toPrecision(6));
    const isNumber = typeof field.held === "number";
    field.querySelector(".unit").textContent = unit.label;
    if (!typing && isNumber) {
      const value = shown(field.held);
      box(field).value = unit.label === "in" ? Number(value.toFixed(2)) : value;
    }
    if (slider(field)) {
      slider(field).min = shown(field.dataset.min);
      slider(field).max = shown(field.longest || Math.min(field.dataset.max, 1000));
      slider(field).step = unit.label === "in" ? 0.5 : field.dataset.step;
      if (isNumber) slider(field).value = shown(field.held);
    }
  }

  // What is not plainly a number goes to the server as text, which then says what would do.
  function parse(text, factor) {
    const plain = text.trim().replace(/^([1-9]\d{0,2})((,\d{3})+)$/, (all) => all.replace(/,/g, ""));
    if (plain === "") return null;
    const number = plain.replace(",", ".");
    return /^-?(\d+\.?\d*|\.\d+)$/.test(number) ? Number((number / factor).toPrecision(12)) : text;
  }

  let unanswered = false;
  $(document).on("shiny:idle", () => (unanswered = false));

  const binding = new Shiny.InputBinding();
  Object.assign(binding, {
    find: (scope) => $(scope).find(".field"),
    initialize(field) {
      field.held = "value" in field.dataset ? Number(field.dataset.value) : null;
      show(field);
    },
    getValue: (field) => field.held,
    getRatePolicy: () => ({ policy: "debounce", delay: 400 }),
    subscribe(field, send) {
      $(field).on("input", (event) => {
        const typing = event.target === box(field);
        field.held = parse(event.target.value, unitOf(field).factor);
        field.touched = true;
        show(field, typing);
        // A dragged slider is followed as fast as the server answers, and never faster.
        send(typing || unanswered);
        unanswered = true;
      });
      $(field).on("change", () => send(false));
    },
  });
  Shiny.inputBindings.register(binding, "riverpop.field");
  $(document).on("change", "input[name=units]", () => $(".field").each((_, field) => show(field)));

  // A new fish brings starting values, for the fields that the user has not set.
  let fish;
  Shiny.addCustomMessageHandler("starts", (starts) => {
    if (starts.fish === fish) return;
    fish = starts.fish;
    for (const [id, value] of Object.entries(starts.values)) {
      const field = document.getElementById(id);
      if (id.endsWith("min_length")) field.longest = starts.longest;
      if (!field.touched) field.held = value;
      show(field);
      $(field).trigger("change");
    }
  });

  Shiny.addCustomMessageHandler("notes", (notes) => {
    $(".notes").empty();
    $(".field input").removeAttr("aria-invalid");
    for (const note of notes) {
      const slot = $(document.getElementById(note.place + "-notes"));
      slot.append($("<p>").addClass("note " + note.kind).text(note.text));
      if (note.kind !== "error") continue;
      slot.closest(".field").find("input[type=text]").attr("aria-invalid", true);
      // A blank that is about to get its starting value should not unfold its panel.
      if (slot.closest(".field").prop("touched")) slot.closest("details").prop("open", true);
    }
  });

  // The reader's menus are drawn afresh after each choice, and the keyboard keeps its place.
  const event = (name, value) => Shiny.setInputValue(name, value, { priority: "event" });
  $(document).on("change", "[data-menu]", function () {
    event("choice", { menu: this.dataset.menu, option: this.value });
  });
  $(document).on("click", "[data-cure]", function () {
    event("choice", { menu: "cure", option: this.dataset.cure });
  });
  $(document).on("click", "#undo-choices", () => event("undo", true));
  $(document).on("shiny:value", "#reading", function () {
    if (!this.contains(document.activeElement)) return;
    const id = document.activeElement.id;
    setTimeout(() => (document.getElementById(id) || this.querySelector("select")).focus(), 100);
  });
});
