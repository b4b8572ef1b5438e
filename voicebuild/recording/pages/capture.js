// An audio worklet, which passes the microphone's samples to the page in blocks of about 10 ms.
registerProcessor("capture", class extends AudioWorkletProcessor {
  block = new Float32Array(128 * Math.round(sampleRate / 128 / 100));
  filled = 0;

  process([[samples]]) {
    if (!samples) return true;
    this.block.set(samples, this.filled);
    this.filled = (this.filled + samples.length) % this.block.length;
    if (!this.filled) this.port.postMessage(this.block);
    return true;
  }
});
