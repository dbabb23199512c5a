// Saves each answer as it is given. "Saved" appears only when the server has said so. Until then the answer waits,
// in the browser's storage too, and is sent again and again.

const sheet = document.querySelector("#sheet");
const overall = document.querySelector("#overall");
const waiting = new Map(); // question id -> { value, reason, replaces }
const refused = new Set();
const incomplete = new Set();
let answered = Number(sheet.dataset.answered);
let sending = false;
let failures = 0;
let timer;
let destination; // where the expert asked to go, once all is saved

const card = (id) => document.getElementById(`q${id}`);
const storageKey = (id) => `${sheet.dataset.store}-${id}`;

function remember(id, answer) {
  try {
    if (answer) localStorage.setItem(storageKey(id), JSON.stringify(answer));
    else localStorage.removeItem(storageKey(id));
  } catch {
    // Storage may be switched off. The answer still waits in memory, and leaving the page warns.
  }
}

function recall(id) {
  try {
    return JSON.parse(localStorage.getItem(storageKey(id)));
  } catch {
    return null;
  }
}

function say(element, text, tone = "") {
  element.textContent = text;
  element.className = `state ${tone}`;
}

const tell = (id, text, tone) => say(card(id).querySelector(".state"), text, tone);

function summarise() {
  document.querySelector("#answered").textContent = document.querySelector("#progress").value = answered;
  if (refused.size) say(overall, `${refused.size} not saved`, "unsaved");
  else if (failures) say(overall, `No connection: ${waiting.size} not saved yet. Trying again…`, "unsaved");
  else if (waiting.size) say(overall, "Saving…");
  else if (incomplete.size) say(overall, `${incomplete.size} incomplete, not saved`, "unsaved");
  else say(overall, "All saved", "saved");
}

// Undefined while the answer is incomplete; null for "I can't judge this".
function chosenValue(question) {
  const chosen = question.querySelector("input:checked");
  if (chosen) return chosen.value || null;
  const ends = [...question.querySelectorAll(".ends input")].map((input) => input.value.trim());
  return ends.length && ends.every(Boolean) ? ends : undefined;
}

function showValue(question, value) {
  for (const input of question.querySelectorAll("[type=radio]")) input.checked = input.value === (value ?? "");
  question.querySelectorAll(".ends input").forEach((input, n) => (input.value = value?.[n] ?? ""));
}

function note(question, delay = 0) {
  const id = question.dataset.question;
  const answer = { value: chosenValue(question), reason: question.querySelector("textarea").value, replaces: question.dataset.saved };
  remember(id, answer);
  incomplete[answer.value === undefined ? "add" : "delete"](id);
  if (answer.value === undefined) {
    waiting.delete(id);
    summarise();
    return tell(id, question.querySelector(".ends") ? "Not saved until every number is given." : "Choose an answer, and your reason is saved with it.", "unsaved");
  }
  waiting.set(id, answer);
  refused.delete(id);
  tell(id, "Saving…");
  summarise();
  sendIn(delay);
}

function sendIn(delay) {
  clearTimeout(timer);
  timer = setTimeout(send, delay);
}

// One request at a time, so that a later answer can never be overtaken by an earlier one.
async function send() {
  if (sending) return;
  if (!waiting.size) return destination && !refused.size && location.assign(destination);
  const [id, answer] = waiting.entries().next().value;
  sending = true;
  try {
    const response = await fetch(sheet.dataset.url, {
      method: "POST",
      headers: { "Content-Type": "application/json", Authorization: `Bearer ${sheet.dataset.token}` },
      body: JSON.stringify({ question: Number(id), value: answer.value, reason: answer.reason }),
      signal: AbortSignal.timeout(15000),
    });
    const body = await response.json(); // a hotel's or a train's sign-in page fails here, as it should
    if (response.ok && body.question === Number(id)) accept(id, answer, body.id, body.advice);
    else if ([400, 401, 403].includes(response.status)) refuse(id, answer, Object.values(body).flat().join(" "));
    else throw new Error(response.statusText);
    failures = 0;
  } catch {
    failures += 1;
    destination = undefined;
    for (const other of waiting.keys()) tell(other, "Not saved yet. Trying again…", "unsaved");
  }
  sending = false;
  summarise();
  sendIn(Math.min(failures, 5) * 1000);
}

function accept(id, answer, revision, advice) {
  if (advice) card(id).append(Object.assign(document.querySelector("#advice"), { textContent: advice, hidden: false }));
  answered += "open" in card(id).dataset;
  delete card(id).dataset.open;
  card(id).querySelector("[data-keep]")?.remove();
  card(id).dataset.saved = revision;
  if (waiting.get(id) !== answer) return waiting.has(id) && remember(id, Object.assign(waiting.get(id), { replaces: `${revision}` }));
  waiting.delete(id);
  remember(id, null);
  tell(id, "Saved", "saved");
}

function refuse(id, answer, why) {
  if (waiting.get(id) !== answer) return;
  waiting.delete(id);
  refused.add(id);
  destination = undefined;
  tell(id, `Not saved. ${why}`, "unsaved");
}

sheet.addEventListener("input", ({ target }) => {
  const question = target.closest(".question");
  if (target.closest(".ends")) question.querySelector(".decline input").checked = false;
  note(question, target.type === "radio" ? 0 : 700);
});
sheet.addEventListener("click", ({ target }) => target.matches("[data-keep]") && note(target.closest(".question")));
sheet.addEventListener("submit", (event) => event.preventDefault());
addEventListener("online", send);
addEventListener("beforeunload", (event) => waiting.size && event.preventDefault());

document.addEventListener("click", (event) => {
  const link = event.target.closest("[data-leaves]");
  if (!link || !waiting.size) return;
  event.preventDefault();
  destination = link.href;
  send();
});

document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || event.repeat || event.target.matches("textarea, [type=text]")) return;
  if (!/^[0-9x]$/i.test(event.key)) return;
  const questions = [...sheet.querySelectorAll(".question")];
  const question = event.target.closest(".question") ?? questions.find((each) => "open" in each.dataset && !waiting.has(each.dataset.question));
  if (!question) return;
  // A key never rates a question that is out of sight; it brings it into view first.
  const { top, bottom } = question.getBoundingClientRect();
  const option = top < innerHeight - 150 && bottom > 60 && question.querySelector(`[data-key="${event.key.toLowerCase()}"]`);
  if (option) {
    option.checked = true;
    note(question);
  }
  const next = option ? (questions[questions.indexOf(question) + 1] ?? document.querySelector(".dock .primary")) : question;
  next.focus({ preventScroll: true });
  next.scrollIntoView({ block: "center" });
});

// What an earlier visit could not send goes now, unless the answer has since been changed elsewhere.
for (const question of sheet.querySelectorAll(".question")) {
  const left = recall(question.dataset.question);
  if (left?.replaces !== question.dataset.saved) {
    remember(question.dataset.question, null);
    continue;
  }
  if (left.value !== undefined) showValue(question, left.value);
  question.querySelector("textarea").value = left.reason;
  question.querySelector("details").open = Boolean(left.reason);
  note(question);
}
