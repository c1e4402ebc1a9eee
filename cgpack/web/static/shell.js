// What both pages do alike: take turns, show messages, take files, and keep looking at cgpack.

import { button, html, redraw, sentence, toolbar } from "./elements.js";
import { ask, download, droppedFiles, Refusal, upload } from "./server.js";

const COMPILING = "Preparing the search for this computer. That happens once for each kind of part, and takes up to half a minute.";
const [BUSY_PAUSE, IDLE_PAUSE] = [200, 1500]; // milliseconds between two looks

export const byId = (id) => document.getElementById(id);

// One thing at a time, so that each change builds on the one before.
let queue = Promise.resolve();
export const inTurn = (work) => (queue = queue.then(work).catch(complain));

// A redraw between the press of a button and its release would swallow the click.
let release = Promise.resolve();
export const pointerIsUp = () => release;
addEventListener("pointerdown", () => {
  release = new Promise((done) => {
    for (const type of ["pointerup", "pointercancel"]) addEventListener(type, () => setTimeout(done), { once: true });
    setTimeout(done, 600);
  });
});

export function complain(error) {
  announce(error instanceof Refusal ? error.faults : [String(error)], "fault");
}

export function announce(messages, level) {
  const close = toolbar(button("Close", () => redraw(byId("alerts"))));
  redraw(byId("alerts"), html("div", { class: `note ${level}` }, messages.map((words) => html("p", {}, sentence(words))), close));
}

// The answer that the user picks, or null. With a `prompt`, it is what they type.
export function choice(words, answers, prompt) {
  const field = prompt && html("input", { type: "text", required: true, placeholder: prompt, "aria-label": prompt });
  const buttons = [...answers.map((answer) => html("button", { value: answer }, answer)), html("button", { value: "", formnovalidate: true, class: "plain" }, "Cancel")];
  const dialog = html("dialog", { "aria-label": words }, html("form", { method: "dialog" }, html("p", {}, words), toolbar(field, buttons)));
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((done) =>
    dialog.addEventListener("close", () => {
      dialog.remove();
      done(dialog.returnValue ? field?.value ?? dialog.returnValue : null);
    }),
  );
}

export const fetchFile = (asked) => download(asked).then((warnings) => warnings.length && announce(warnings, "warning")).catch(complain);

// Another tab may have gone from an order to a plant, or back.
let trouble = null;
export async function stateOf(page) {
  const state = await ask("state");
  if (state.page !== page) await new Promise(() => location.reload());
  if (state.trouble !== trouble) announce([(trouble = state.trouble)].filter(Boolean), "warning");
  return state;
}

// A copy with that value at the path. An empty value takes the key, or the entry of a list, away.
export function changed(table, [key, ...rest], value) {
  const isList = typeof key === "number";
  const copy = isList ? [...(Array.isArray(table) ? table : [])] : { ...table };
  const fresh = rest.length ? changed(copy[key], rest, value) : value;
  if (fresh !== "") copy[key] = fresh;
  else if (isList) copy.splice(key, 1);
  else delete copy[key];
  return copy;
}

export function showRun(run, idleWords) {
  byId("stop").hidden = byId("progress").hidden = !run;
  if (run) Object.assign(byId("progress"), { max: run.limit, value: run.seconds });
  const words = !run ? idleWords : run.stopping ? "Stopping…" : run.compiling ? COMPILING : "Searching…";
  if (byId("status").textContent !== words) byId("status").textContent = words;
}

// Each file is a pair of its name and itself. Returns their names.
export async function uploaded(gathering) {
  const files = await gathering;
  if (files.length) byId("status").textContent = "Reading…";
  for (const [name, file] of files) await upload(name, file);
  return files.map(([name]) => name);
}

export function start({ open, paste, look, isBusy }) {
  byId("stop").onclick = () => ask("stop").catch(complain);
  byId("files").onchange = ({ target }) => {
    open([...target.files].map((file) => [file.name, file]));
    target.value = "";
  };
  addEventListener("dragover", (event) => {
    event.preventDefault();
    document.body.classList.add("dropping");
  });
  addEventListener("dragleave", () => document.body.classList.remove("dropping"));
  addEventListener("drop", (event) => {
    event.preventDefault();
    document.body.classList.remove("dropping");
    open(droppedFiles(event.dataTransfer));
  });
  addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain");
    if (!/\t|\n./.test(text.trim())) return; // one cell, for the field at hand
    event.preventDefault();
    paste(text);
  });
  watch(look, isBusy);
}

async function watch(look, isBusy) {
  for (let waited = IDLE_PAUSE; ; waited += BUSY_PAUSE) {
    if (isBusy() || waited >= IDLE_PAUSE) {
      waited = 0;
      await inTurn(look);
    }
    await new Promise((done) => setTimeout(done, BUSY_PAUSE));
  }
}
