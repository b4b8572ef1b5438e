// Asking the server. A take waits in the browser's storage until the server has it.

const { folder } = document.querySelector("#recorder").dataset;
const RETRY_MILLISECONDS = 1000;
const outbox = Promise.resolve().then(() => caches.open(`takes of ${folder}`)).catch(() => null);

function address(path, fields = {}) {
  return `${path}?${new URLSearchParams({ folder, ...fields })}`;
}

// A GET, or a POST if there is a body. A refusal is thrown, with its status.
async function ask(url, body) {
  const response = await fetch(url, body === undefined ? {} : { method: "POST", body }).catch(() => {
    throw new Error("The recorder does not answer. Run “voicebuild record” again.");
  });
  if (response.ok) return response;
  const reason = (await response.text()).trim();
  throw Object.assign(new Error(`${reason[0].toUpperCase()}${reason.slice(1)}.`), { status: response.status });
}

async function askJson(url, body) {
  return (await ask(url, body)).json();
}

// Send a take until the server stores it or says that it never will.
async function deliver(url, body, onwait) {
  const box = await outbox;
  await box?.put(url, new Response(body)).catch(() => {});
  window.onbeforeunload = (event) => event.preventDefault();
  try {
    for (;;) {
      try {
        return await askJson(url, body);
      } catch (error) {
        if (error.status === 400 || error.status === 413) throw error;
        onwait(error);
        await sleep(RETRY_MILLISECONDS);
      }
    }
  } finally {
    window.onbeforeunload = null;
    await box?.delete(url);
  }
}

// Send the takes that a closed tab left behind, and return each one's id with its outcome.
async function deliverLeftovers(onwait) {
  const box = await outbox, outcomes = [];
  for (const request of (await box?.keys()) ?? []) {
    const body = await (await box.match(request)).arrayBuffer();
    const name = new URL(request.url).searchParams.get("prompt");
    outcomes.push({ name, ...(await deliver(request.url, body, onwait)) });
  }
  return outcomes;
}

function sleep(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}
