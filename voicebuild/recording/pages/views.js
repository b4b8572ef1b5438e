// What the steps share: the corpus's state, the microphone, errors, and moving between the views.

const byId = (id) => document.getElementById(id);
const all = (selector) => [...document.querySelectorAll(selector)];
const views = {};  // For each view, what to do on entering it.
const player = new Audio();
let state, microphone, isBusy = false;

// A screen reader reads a live region whenever it is written to, so only changes are written.
function write(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

// Do one thing at a time, and show why it failed.
async function attempt(action) {
  if (isBusy) return;
  isBusy = true;
  write("error", "");
  try {
    await action();
  } catch (error) {
    write("error", error.message);
  } finally {
    isBusy = false;
  }
}

function onSubmit(form, action) {
  form.onsubmit = (event) => {
    event.preventDefault();
    attempt(action);
  };
}

async function show(name) {
  for (const view of all(".view")) view.hidden = view.id !== name;
  for (const button of all("nav button")) button.ariaCurrent = button.dataset.view === name ? "step" : null;
  all("nav")[0].hidden = name === "welcome";
  byId("progress").hidden = !["reading", "building"].includes(name);
  byId("settings").hidden = !["room", "reading"].includes(name);
  byId(name).querySelector("h2").focus();
  await views[name]?.();
}

function showProgress(progress) {
  state.progress = progress;
  write("minutes", progress.minutes.toFixed(1));
  write("count", `${progress.recorded}`);
  write("total", `${progress.prompts}`);
  write("coverage", `${Math.floor(100 * progress.coverage)}%`);
  write("outlook", progress.outlook);
}

function showLamp(text, isLive = false) {
  for (const lamp of all(".lamp span")) lamp.textContent = text;
  document.body.classList.toggle("live", isLive);
}

function showWaiting(error) {
  write("error", `Your take is not saved yet. ${error.message} This page holds the take, and keeps trying.`);
}

function play(audio, blob) {
  URL.revokeObjectURL(audio.src);
  audio.src = URL.createObjectURL(blob);
  audio.play().catch(() => {});  // The next take may begin before it has started.
}

async function openMicrophone() {
  if (microphone?.isLive) return;
  microphone?.close();
  microphone = null;
  microphone = await Microphone.open(localStorage.device).catch((error) => {
    if (error.name === "NotAllowedError") {
      throw new Error("The browser has blocked the microphone. Allow it beside the address bar, and try again.");
    }
    const hadChosen = localStorage.device;
    localStorage.removeItem("device");
    throw new Error(hadChosen
      ? "The microphone that you chose cannot be opened. Plug it in and choose it again, or go on with the usual one."
      : "No microphone could be opened. Plug one in, close other programs that use it, and try again.");
  });
  microphone.onlevel = (level) => {
    for (const bar of all(".lamp i")) bar.style.setProperty("--level", `${Math.max(100 + 1.5 * level, 0)}%`);
  };
  const inputs = (await navigator.mediaDevices.enumerateDevices()).filter(({ kind }) => kind === "audioinput");
  const { deviceId: used } = microphone.track.getSettings();
  byId("device").replaceChildren(...inputs.map(({ label, deviceId }) => new Option(label, deviceId, false, deviceId === used)));
}

// Nothing that a screen reader would announce changes until this returns, or it would be recorded.
async function capture(cue, limits = {}) {
  player.pause();
  await openMicrophone();
  showLamp("Wait");
  const usual = { most: Number(byId("recorder").dataset.mostSeconds), pause: Number(byId("pause").value) };
  const samples = await microphone.record({ ...usual, ...limits, onstart: () => showLamp(cue, true) });
  showLamp("Not recording");
  if (!microphone.isLive) throw new Error("The microphone was disconnected. Plug it in, and record that again.");
  return samples;
}

// A button that starts a take also ends it, as its key goes down and before that is heard much.
function recordWith(button, action) {
  let hasStopped = false;
  function press(event) {
    if (event.repeat) return event.preventDefault();
    hasStopped = Boolean(microphone?.isRecording);
    microphone?.stop();
  }
  button.onpointerdown = press;
  button.onkeydown = (event) => [" ", "Enter"].includes(event.key) ? press(event) : undefined;
  button.onclick = () => {
    if (microphone?.isRecording) microphone.stop();  // Assistive devices send only a click.
    else if (!hasStopped) attempt(action);
    hasStopped = false;
  };
}

async function begin() {
  showLamp("Not recording");
  byId("pause").value = localStorage.pause ?? byId("pause").value;
  let leftovers = [];
  try {
    leftovers = await deliverLeftovers(showWaiting);
    write("error", "");
  } catch (error) {
    write("error", error.message);
  }
  state = await askJson(address("state"));
  showProgress(state.progress);
  resume(leftovers.findLast(({ faults }) => faults.length));
  const { state: build } = await askJson(address("build"));
  const hasBegun = state.latest || leftovers.length;
  await show(!state.speaker ? "welcome" : build === "running" ? "building" : hasBegun ? "reading" : "room");
}

onSubmit(byId("welcome").querySelector("form"), async () => {
  state = await askJson(address("consent"), byId("speaker").value);
  await show("room");
});
for (const button of all("nav button")) button.onclick = () => attempt(() => show(button.dataset.view));
byId("pause").onchange = ({ target }) => (localStorage.pause = target.value);
// A browser names the microphones only once one has been opened.
byId("settings").ontoggle = ({ target }) => target.open && attempt(openMicrophone);
byId("device").onchange = ({ target }) => attempt(async () => {
  localStorage.device = target.value;
  microphone?.track.stop();
  await openMicrophone();
});
document.addEventListener("keydown", ({ key }) => key === "Escape" && microphone?.cancel());
