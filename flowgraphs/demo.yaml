# Ten seconds of speech cross 1-2-4-5. First link 4-5 dips, with no way round: its receiver merges,
# and the call is narrowband for a while. Then link 2-4 fades away at 25 dB/s, and the call moves to
# 1-2-3-4-5. The speech comes with Debian's codec2-examples package.
version: 1
duration: 14s
radio:
  frequency: 915MHz
channel:
  links:
    - {between: [1, 2], snr: 20dB, delay: 1.1us}
    - {between: [2, 4], snr: [[9s, 20dB], [10s, -5dB]], delay: 2.7us}
    - {between: [4, 5], snr: [[5s, 20dB], [5.5s, 7dB], [7s, 7dB], [7.5s, 20dB]], delay: 0.8us}
    - {between: [2, 3], snr: 20dB, delay: 1.6us}
    - {between: [3, 4], snr: 20dB, delay: 1.4us}
nodes:
  - {id: 1, ppm: 1.5}
  - {id: 2, ppm: -2}
  - {id: 3, ppm: 0.7, power_on: 4s}
  - {id: 4, ppm: 2}
  - {id: 5, ppm: -1.1}
flows:
  - {from: 1, to: 5, service: voice, wav: /usr/share/codec2/raw/speech_orig_16k.wav, start: 3s}
