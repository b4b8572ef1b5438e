const byId = (id) => document.getElementById(id);
const form = document.querySelector("form");
const { voice, backend, rate, pitch } = form.elements;
let pending = new AbortController();

function showVoice() {
  const backends = voice.selectedOptions[0].dataset.backends.split(" ");
  const chosen = backend.value;
  backend.replaceChildren(...backends.map((name) => new Option(name, name, false, name === chosen)));
  byId("compare").disabled = !backends.includes("units");
  document.querySelectorAll(".credit").forEach((credit, index) => {
    credit.hidden = index !== voice.selectedIndex;
  });
}

function showSliders() {
  byId("rate-shown").value = `${Number(rate.value).toFixed(2)}×`;
  byId("pitch-shown").value = `${pitch.value > 0 ? "+" : ""}${pitch.value} semitones`;
}

// Speak the form's text with one backend, and return the card that plays it.
async function fetchTake(backendName, signal) {
  const fields = new URLSearchParams(new FormData(form));
  fields.set("backend", backendName);
  const explains = "explains" in voice.selectedOptions[0].dataset;
  const response = await fetch("speak", { method: "POST", body: fields, signal });
  if (!response.ok) throw new Error(await response.text());
  const answer = await response.formData();

  const take = document.importNode(byId("take").content.firstElementChild, true);
  const [audio, download, explain] = take.querySelectorAll("audio, a");
  take.querySelector("h3").textContent = `${fields.get("voice")} · ${backendName}`;
  audio.src = download.href = URL.createObjectURL(answer.get("audio"));
  download.download = `${fields.get("voice")}-${backendName}.wav`;
  explain.href = `explain?${fields}`;
  explain.hidden = !explains;
  showWords(take.querySelector(".words"), JSON.parse(answer.get("words")), audio);
  return take;
}

// Light each word while it sounds. A click on a word plays from there.
function showWords(paragraph, words, audio) {
  const spans = words.map((word) => {
    const span = document.createElement("span");
    span.textContent = word.label.trimStart();
    span.onclick = () => {
      audio.currentTime = word.start;
      play(audio);
    };
    paragraph.append(word.label.startsWith(" ") ? " " : "", span);
    return span;
  });
  let lit;
  function light() {
    const time = audio.currentTime;
    const sounding = spans[words.findIndex((word) => word.start <= time && time < word.end)];
    if (sounding === lit) return;
    lit?.classList.remove("lit");
    lit = sounding;
    lit?.classList.add("lit");
    if (lit) paragraph.scrollTop = lit.offsetTop - paragraph.clientHeight / 2;
  }
  function follow() {
    light();
    if (!audio.paused) requestAnimationFrame(follow);
  }
  audio.onseeked = light;
  audio.onplay = () => {
    for (const other of players()) if (other !== audio) other.pause();
    follow();
  };
}

function players() {
  return [...byId("takes").querySelectorAll("audio")];
}

function play(audio) {
  audio.play().catch(() => {});  // The browser may insist on a click on its own controls.
}

function showTakes(takes) {
  for (const audio of players()) URL.revokeObjectURL(audio.src);
  byId("takes").replaceChildren(...takes);
  const [first, second] = players();
  if (second) first.addEventListener("ended", () => play(second), { once: true });
  play(first);
}

form.onsubmit = async (event) => {
  event.preventDefault();
  pending.abort();
  const { signal } = (pending = new AbortController());
  const backends = event.submitter === byId("compare") ? ["units", "parametric"] : [backend.value];
  byId("status").textContent = "Speaking…";
  byId("error").hidden = true;
  try {
    showTakes(await Promise.all(backends.map((name) => fetchTake(name, signal))));
  } catch (error) {
    if (signal.aborted) return;
    byId("error").textContent = error instanceof TypeError ? "The server does not answer." : error.message;
    byId("error").hidden = false;
  }
  byId("status").textContent = "";
};

voice.onchange = showVoice;
rate.oninput = pitch.oninput = showSliders;
window.onpageshow = () => {  // By now the browser has put back what was in the form.
  showVoice();
  showSliders();
};
