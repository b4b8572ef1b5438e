const list = document.getElementById("sentences");
const measure = document.getElementById("measure");
const system = document.getElementById("system");
const sentences = [...list.children];

// Show the chosen measure beside each player, and return the sentence's worst value, signed so
// that greater is worse.
function badness(sentence) {
  const { sign, digits, unit } = measure.selectedOptions[0].dataset;
  let worst = -Number.MAX_VALUE;
  for (const take of sentence.querySelectorAll(".take")) {
    const value = JSON.parse(take.dataset.values)[measure.value];
    const known = value !== undefined;
    take.querySelector(".value").textContent = known ? `${value.toFixed(digits)} ${unit}` : "";
    if (known && ["", take.dataset.system].includes(system.value)) worst = Math.max(worst, sign * value);
  }
  return worst;
}

function sort() {
  const keys = new Map(sentences.map((sentence) => [sentence, badness(sentence)]));
  list.append(...[...sentences].sort((a, b) => keys.get(b) - keys.get(a)));
}

measure.onchange = system.onchange = sort;
window.onpageshow = sort;  // A reload may restore the menus.
