// Capturing unprocessed sound, and knowing when a sentence is over.

const UNPROCESSED = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };
const CLICK_SECONDS = 0.25;  // A key is heard for no longer than this, on either side of its event.
const PATIENCE_SECONDS = 8;  // For the speech to begin.
const LEAST_SPEECH_SECONDS = 0.12;
const FLOOR_BLOCKS = 500;  // The room's level is the quietest of the last ten seconds.

class Microphone {
  #levels = [];
  #filter = { input: 0, output: 0 };
  #take = null;
  onlevel = () => {};

  static async open(deviceId) {
    const audio = { ...UNPROCESSED, ...(deviceId && { deviceId: { exact: deviceId } }) };
    const stream = await navigator.mediaDevices.getUserMedia({ audio });
    const microphone = new Microphone();
    await microphone.#connect(stream);
    return microphone;
  }

  async #connect(stream) {
    [this.track] = stream.getAudioTracks();
    // At the microphone's own rate nothing is resampled, and long buffers survive a busy machine.
    this.context = new AudioContext({ sampleRate: this.track.getSettings().sampleRate, latencyHint: "playback" });
    await this.context.audioWorklet.addModule("capture.js");
    const mono = { numberOfOutputs: 0, channelCount: 1, channelCountMode: "explicit" };
    this.node = new AudioWorkletNode(this.context, "capture", mono);
    this.node.port.onmessage = ({ data }) => this.#hear(data);
    this.source = this.context.createMediaStreamSource(stream);
    this.source.connect(this.node);
    this.track.onended = () => this.#finish();
  }

  get rate() { return this.context.sampleRate; }
  get isLive() { return this.track.readyState === "live"; }
  get isRecording() { return this.#take !== null; }
  get isProcessed() { return Object.keys(UNPROCESSED).some((name) => this.track.getSettings()[name]); }

  close() {
    this.track.stop();
    this.context.close();
  }

  // The samples from just after the key until a `pause` in the speech, `stop` or `most` seconds.
  record({ most, pause = Infinity, onstart }) {
    this.context.resume();
    return new Promise((resolve) => {
      const times = { seconds: -CLICK_SECONDS, speech: 0, quiet: 0 };
      this.#take = { most, pause, onstart, resolve, blocks: [], peak: -Infinity, ...times };
    });
  }

  // End the take at a key, whose sound is left out.
  stop() { this.#finish(CLICK_SECONDS); }

  // End the take with no samples.
  cancel() { this.#finish(Infinity); }

  #finish(unwantedSeconds = 0) {
    if (!this.#take) return;
    const { blocks, resolve } = this.#take, samples = joined(blocks);
    this.#take = null;
    resolve(samples.subarray(0, Math.max(samples.length - Math.round(unwantedSeconds * this.rate), 0)));
  }

  #hear(block) {
    const level = this.#level(block), seconds = block.length / this.rate, take = this.#take;
    this.#levels = [...this.#levels.slice(1 - FLOOR_BLOCKS), level];
    this.onlevel(level);
    if (!take || (take.seconds += seconds) <= 0) return;
    if (take.blocks.push(block) === 1) take.onstart();
    const floor = this.#levels.toSorted((a, b) => a - b)[Math.floor(this.#levels.length / 20)];
    take.peak = Math.max(take.peak, level);
    const isSpeech = level > Math.max(floor + 10, take.peak - 35, -70);
    take.quiet = isSpeech ? 0 : take.quiet + seconds;
    if (isSpeech && level > floor + 20) take.speech += seconds;  // A breath is fainter than this.
    const hasBegun = take.speech >= LEAST_SPEECH_SECONDS;
    const wait = hasBegun ? take.pause : Math.max(take.pause, PATIENCE_SECONDS);
    if (take.quiet >= wait || take.seconds >= take.most) this.#finish();
  }

  // Decibels, after a high-pass filter that keeps rumble from passing for speech.
  #level(block) {
    const pole = Math.exp((-2 * Math.PI * 300) / this.rate), filter = this.#filter;
    let energy = 0;
    for (const sample of block) {
      filter.output = pole * (filter.output + sample - filter.input);
      filter.input = sample;
      energy += filter.output ** 2;
    }
    return 10 * Math.log10(energy / block.length + 1e-12);
  }
}

function joined(parts) {
  const whole = new Float32Array(parts.reduce((sum, part) => sum + part.length, 0));
  parts.reduce((start, part) => (whole.set(part, start), start + part.length), 0);
  return whole;
}
