// The room check: some silence and three sentences, which are judged and not stored.

const SILENCE_SECONDS = 3, ROOM_SENTENCES = 3;
let roomParts = [];

function roomSentences() {
  const longest = state.prompts.slice(0, 10).toSorted((a, b) => b.text.length - a.text.length);
  return longest.slice(0, ROOM_SENTENCES).map(({ text }) => text);
}

function showRoomStep() {
  const step = roomParts.length, sentences = roomSentences();
  write("room-step", `Step ${step + 1} of ${sentences.length + 1}. ${step ? "Press, take a breath, and read:" : ""}`);
  byId("room-text").lang = (step ? byId("prompt") : document.documentElement).lang;
  write("room-text", step ? sentences[step - 1] : `Press, and stay silent for ${SILENCE_SECONDS} seconds.`);
  write("room-record", "Record");
  write("room-done", "Skip the check");
  byId("findings").replaceChildren();
  setMainButton("room-record");
}

function showFindings(findings) {
  if (microphone.isProcessed) {
    const message = "This browser insists on filtering the sound. Try another browser.";
    findings.push({ subject: "Browser", is_good: false, message });
  }
  const isGood = findings.every((finding) => finding.is_good);
  write("room-step", isGood ? "All is well." : "It is worth putting this right before you read.");
  write("room-text", "");
  byId("findings").replaceChildren(...findings.map(({ subject, is_good, message }) => {
    const item = document.createElement("li"), title = document.createElement("b");
    title.textContent = `${subject}: ${is_good ? "good" : "trouble"}.`;
    item.className = is_good ? "" : "bad";
    item.append(title, ` ${message}`);
    return item;
  }));
  write("room-record", "Check again");
  write("room-done", isGood ? "Start reading" : "Go on anyway");
  setMainButton(isGood ? "room-done" : "room-record");
}

function setMainButton(id) {
  for (const button of all("#room button")) button.classList.toggle("main", button.id === id);
  byId(id).focus();
}

recordWith(byId("room-record"), async () => {
  if (byId("findings").children.length) return showRoomStep();
  const isSilence = !roomParts.length;
  const samples = await (isSilence ? capture("Stay silent", { most: SILENCE_SECONDS, pause: Infinity }) : capture("Read now"));
  if (samples.length <= microphone.rate) return;
  if (roomParts.push(samples) <= roomSentences().length) return showRoomStep();
  const parts = roomParts.splice(0);
  let start = 0;
  const starts = parts.slice(0, -1).map((part) => (start += part.length));
  try {
    showFindings(await askJson(address("room", { rate: microphone.rate, starts }), joined(parts)));
  } catch (error) {
    showRoomStep();
    throw error;
  }
});
byId("room-done").onclick = () => attempt(() => show("reading"));

views.room = () => {
  roomParts = [];
  showRoomStep();
};
