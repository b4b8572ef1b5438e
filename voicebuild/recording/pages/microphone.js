// Capturing unprocessed sound, and knowing when a sentence is over.

const UNPROCESSED = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };
const CLICK_SECONDS = 0.25;  // A key is heard for no longer than this, on either side of its event.
const PATIENCE_SECONDS = 8;  // For the speech to begin.
const LEAST_SPEECH_SECONDS = 0.12;
const BLOCKS = 1000;  // About ten seconds. The room's level is that of the quietest of the last so many.

class Microphone {
  #levels = [];
  #filter = { input: 0, output: 0 };
  #take = null;
  rate = 0;  // It is known by the time of the first block.
  onlevel = () => {};

  static async open(deviceId) {
    const audio = { ...UNPROCESSED, ...(deviceId && { deviceId: { exact: deviceId } }) };
    const stream = await navigator.mediaDevices.getUserMedia({ audio });
    const microphone = new Microphone();
    [microphone.track] = stream.getAudioTracks();
    microphone.track.onended = () => microphone.#finish();
    if (window.MediaStreamTrackProcessor) microphone.#read();
    else await microphone.#connect(stream);
    return microphone;
  }

  // The device's own blocks, which wait for us however busy the machine is.
  async #read() {
    const { readable } = new MediaStreamTrackProcessor({ track: this.track, maxBufferSize: BLOCKS });
    for (let reader = readable.getReader(), data; (data = (await reader.read()).value); data.close()) {
      const block = new Float32Array(data.numberOfFrames), channel = block.slice();
      for (let planeIndex = 0; planeIndex < data.numberOfChannels; planeIndex++) {
        data.copyTo(channel, { planeIndex, format: "f32-planar" });
        channel.forEach((sample, index) => (block[index] += sample / data.numberOfChannels));
      }
      this.rate = data.sampleRate;
      this.#hear(block);
    }
  }

  // Other browsers have only Web Audio, which keeps its own time, and leaves a gap for a late block.
  async #connect(stream) {
    this.context = new AudioContext({ sampleRate: this.track.getSettings().sampleRate, latencyHint: "playback" });
    this.rate = this.context.sampleRate;
    await this.context.audioWorklet.addModule("capture.js");
    const mono = { numberOfOutputs: 0, channelCount: 1, channelCountMode: "explicit" };
    this.node = new AudioWorkletNode(this.context, "capture", mono);
    this.node.port.onmessage = ({ data }) => this.#hear(data);
    this.source = this.context.createMediaStreamSource(stream);
    this.source.connect(this.node);
  }

  get isLive() { return this.track.readyState === "live"; }
  get isRecording() { return this.#take !== null; }
  get isProcessed() { return Object.keys(UNPROCESSED).some((name) => this.track.getSettings()[name]); }

  close() {
    this.track.stop();
    this.context?.close();
  }

  // The samples from just after the key until a `pause` in the speech, `stop` or `most` seconds.
  record({ most, pause = Infinity, onstart }) {
    this.context?.resume();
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
    const wanted = samples.length - Math.round(unwantedSeconds * this.rate);
    resolve(samples.subarray(0, wanted > 0 ? wanted : 0));
  }

  #hear(block) {
    const level = this.#level(block), seconds = block.length / this.rate, take = this.#take;
    this.#levels = [...this.#levels.slice(1 - BLOCKS), level];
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
