// Reading the script, with one key for each sentence.

let place = 0;
let doubted = null;  // The number of the take that was objected to, and is aside.
let saved = null;  // The prompt that has just been recorded, which Listen plays.
let opening = ["", ""];

function promptAddress(path, { name, text }, fields = {}) {
  return address(path, { prompt: name, text, ...fields });
}

// The first unrecorded prompt after a place. Those that were skipped come round again at the end.
function nextUnrecorded(after) {
  const places = state.prompts.map((_, step) => (after + 1 + step) % state.prompts.length);
  return places.find((index) => !state.prompts[index].recorded) ?? Math.max(after, 0);
}

function placeOf(name) {
  return state.prompts.findIndex((prompt) => prompt.name === name);
}

// Go on after the latest recording, or at a take with faults that a closed tab never heard about.
function resume(leftover) {
  place = leftover ? placeOf(leftover.name) : nextUnrecorded(placeOf(state.latest));
  doubted = leftover?.take ?? null;
  if (leftover) opening = [objection(leftover.faults), "bad"];
  else if (state.latest) opening = ["Welcome back. Sit as you did last time.", "good"];
}

function objection(faults) {
  return `${faults.join(" ")} Please record it again.`;
}

function showPrompt(verdict = "", kind = "") {
  const prompt = state.prompts[place];
  byId("verdict").className = kind;
  write("verdict", verdict);
  write("place", `Sentence ${place + 1}${prompt.recorded ? ", already recorded" : ""}`);
  write("prompt", prompt.text);
  byId("record").focus({ preventScroll: true });
  byId("keep").hidden = doubted === null;
  byId("back").disabled = place === 0 && !saved;
  byId("listen").disabled = doubted === null && !saved && !prompt.recorded;
  byId("skip").disabled = place === state.prompts.length - 1;
}

function moveTo(index) {
  [place, doubted, saved] = [index, null, null];
  showPrompt();
}

function advance(progress) {
  showProgress(progress);
  [saved, doubted] = [state.prompts[place], null];
  saved.recorded = true;
  place = nextUnrecorded(place);
  const isFinished = state.prompts[place].recorded;
  showPrompt(isFinished ? "Saved. That is the whole script: now build the voice." : "Saved.", "good");
}

recordWith(byId("record"), async () => {
  const samples = await capture("Read now");
  if (!samples.length) return;
  showLamp("Checking");
  const url = promptAddress("take", state.prompts[place], { rate: microphone.rate });
  const { faults, take, progress } = await deliver(url, samples, showWaiting).finally(() => showLamp("Not recording"));
  write("error", "");
  if (!faults.length) return advance(progress);
  [doubted, saved] = [take, null];
  byId("verdict").textContent = "";  // The same objection twice must be announced twice.
  showPrompt(objection(faults), "bad");
});

const actions = {
  back: () => moveTo(saved ? placeOf(saved.name) : place - 1),
  skip: () => moveTo(place + 1),
  async keep() {
    advance((await askJson(promptAddress("keep", state.prompts[place], { take: doubted }), "")).progress);
  },
  async listen() {
    const url = promptAddress("audio", saved ?? state.prompts[place], doubted === null ? {} : { take: doubted });
    play(player, await (await ask(url)).blob());
    byId("record").focus();
  },
};
for (const [id, action] of Object.entries(actions)) byId(id).onclick = () => attempt(action);

// The keys work unless a field has the focus. A click on the page's background must not stop them.
document.addEventListener("keydown", (event) => {
  const isOurs = event.target === document.body || byId("desk").contains(event.target);
  if (byId("reading").hidden || !isOurs || event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.key === " " && !event.target.matches("button")) {
    event.preventDefault();
    byId("record").focus();
    byId("record").click();  // A key presses only the button that had the focus when it went down.
  }
  const button = byId({ arrowleft: "back", arrowright: "skip", l: "listen", k: "keep" }[event.key.toLowerCase()]);
  if (button && !button.hidden) button.click();
});

onSubmit(byId("adding"), async () => {
  state = await askJson(address("phrases"), byId("phrases").value);
  showProgress(state.progress);
  byId("adding").reset();
  byId("adding").parentElement.open = false;
  moveTo(placeOf(state.added[0]));
  byId("desk").scrollIntoView({ block: "nearest" });
});

views.reading = () => {
  showPrompt(...opening);
  opening = ["", ""];
};
