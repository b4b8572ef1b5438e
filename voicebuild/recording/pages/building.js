// Building the voice, and trying it.

const STAGES = byId("build-bar").dataset.stages.split(" ");
const POLL_MILLISECONDS = 500;

function describeBuild({ state: build, stage, report }) {
  if (build === "failed") return `The build failed: ${report}`;
  if (build === "done") return "Your voice is ready.";
  if (build === "running") return stage ? `Step ${stage} of ${STAGES.length}: ${STAGES[stage - 1]}…` : "Starting…";
  return state.progress.can_build
    ? "It takes a few minutes. You can record more afterwards, and build again."
    : "Record a dozen sentences or so first.";
}

function showBuild(status) {
  const isRunning = status.state === "running", hasVoice = status.exists && !isRunning;
  write("build-status", describeBuild(status));
  byId("build-status").className = status.state === "failed" ? "note" : "";
  byId("build-bar").hidden = !isRunning;
  byId("build-bar").value = Math.max(status.stage - 0.5, 0);
  const [label, path] = byId("voice-place").children;
  label.textContent = hasVoice ? "The voice is this one file, which building again replaces:" : "The voice will be this one file:";
  path.textContent = status.voice;
  byId("report").hidden = status.state !== "done";
  byId("report").querySelector("pre").textContent = status.report;
  write("build", hasVoice ? "Build again" : "Build");
  byId("build").className = hasVoice ? "" : "main";
  byId("build").disabled = isRunning || !state.progress.can_build;
  byId("speaking").hidden = !hasVoice;
  for (const button of all("nav button")) button.disabled = isRunning;  // A build reads the takes.
}

async function watchBuild(status) {
  const wasRunning = status.state === "running";
  try {
    for (showBuild(status); status.state === "running"; showBuild(status)) {
      await sleep(POLL_MILLISECONDS);
      status = await askJson(address("build"));
    }
  } catch (error) {
    showBuild({ ...status, state: "none" });
    throw error;
  }
  if (wasRunning) byId(status.state === "done" ? "text" : "build").focus();
}

byId("build").onclick = () => attempt(async () => watchBuild(await askJson(address("build"), "")));

onSubmit(byId("speaking"), async () => {
  play(byId("speech"), await (await ask(address("speak"), byId("text").value)).blob());
  byId("speech").hidden = false;
});

views.building = async () => watchBuild(await askJson(address("build")));
