// Small comforts on every page. Nothing here is needed to use the site.

function localiseTimes(root) {
  for (const time of root.querySelectorAll("time[datetime]")) {
    const options = { day: "numeric", month: "short", year: "numeric", hour: "2-digit", minute: "2-digit", timeZoneName: "short" };
    time.textContent = new Date(time.dateTime).toLocaleString("en-GB", options);
  }
}
localiseTimes(document);
document.addEventListener("htmx:load", (event) => localiseTimes(event.target));

document.addEventListener("click", async ({ target }) => {
  if (!target.matches("[data-copy]")) return;
  const field = target.previousElementSibling;
  field.select();
  const copied = await (navigator.clipboard?.writeText(field.value).then(() => true, () => false) ?? document.execCommand("copy"));
  target.textContent = copied ? "Copied" : "Press Ctrl+C";
  setTimeout(() => (target.textContent = "Copy"), 2000);
});

// A large diagram stays where it was scrolled to while its nodes are edited.
for (const pane of document.querySelectorAll("[data-keep-scroll]")) {
  const key = pane.dataset.keepScroll;
  pane.scrollTo(...JSON.parse(sessionStorage.getItem(key) ?? "[0, 0]"));
  const selected = pane.querySelector(".selected")?.getBoundingClientRect();
  const frame = pane.getBoundingClientRect();
  if (selected && (selected.top < frame.top || selected.bottom > frame.bottom)) pane.scrollBy(0, selected.top - frame.top - 60);
  if (selected && (selected.left < frame.left || selected.right > frame.right)) pane.scrollBy(selected.right - frame.right + 30, 0);
  addEventListener("pagehide", () => sessionStorage.setItem(key, JSON.stringify([pane.scrollLeft, pane.scrollTop])));
}

// A refused form leads to its reason, which may lie below the fold.
addEventListener("load", () => document.querySelector("form .errorlist, form .notice.error")?.scrollIntoView({ block: "center" }));

// A dashboard that nobody is looking at need not ask for news.
document.addEventListener("htmx:beforeRequest", (event) => {
  if (document.hidden && event.target.id === "status") event.preventDefault();
});

// An editor's page has several forms, and saving one reloads it. What was typed into another must not go unnoticed.
const unsaved = new Set(document.querySelectorAll("form:has([name=seen]):has(.errorlist)"));
document.addEventListener("input", ({ target }) => target.form?.elements.seen && target.type !== "search" && unsaved.add(target.form));
document.addEventListener("submit", ({ target }) => unsaved.delete(target));
addEventListener("beforeunload", (event) => unsaved.size && event.preventDefault());

// Times are typed, like they are shown, in the reader's zone. The server sends them in UTC.
for (const input of document.querySelectorAll("[type=datetime-local]")) {
  const moment = new Date(`${input.value}Z`);
  if (input.value) input.value = new Date(moment - moment.getTimezoneOffset() * 60000).toISOString().slice(0, 16);
  input.after(Object.assign(document.createElement("input"), { type: "hidden", name: "zone", value: Intl.DateTimeFormat().resolvedOptions().timeZone }));
}
