# Speech over one link in Rayleigh fading. With merging a fade costs the upper band. Without, the
# packet is in error, and is sent again or concealed. The sender never changes mode.
version: 1
duration: 13s
radio: {adapt: false}
channel:
  model: frame
  fading: rayleigh
  doppler: 5Hz
  links:
    - {between: [1, 2], snr: 20dB}
nodes: 2
flows:
  - {from: 1, to: 2, service: voice, start: 2s}
sweep:
  title: Merged speech, and full-rate speech with errors
  seeds: 5
  vary:
    Mean SNR (dB):
      8: {channel.links.0.snr: 8}
      12: {channel.links.0.snr: 12}
      16: {channel.links.0.snr: 16}
      20: {channel.links.0.snr: 20}
      24: {channel.links.0.snr: 24}
    radio.merging: [true, false]
  measure:
    Distortion: flows.voice.distortion
    Wideband (%): 100 * flows.voice.wideband / flows.sent
    Narrowband (%): 100 * flows.voice.narrowband / flows.sent
    Concealed (%): 100 * flows.voice.concealed / flows.sent
