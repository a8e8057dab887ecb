"use strict";
const FRAME_MILLISECONDS = 80;

for (const player of document.querySelectorAll(".player")) {
  const frames = player.querySelectorAll(".frames path");
  const button = player.querySelector("button");
  const slider = player.querySelector("input");
  let timer = null;

  const show = (index) => {
    player.querySelector(".shown").classList.remove("shown");
    frames[index].classList.add("shown");
    slider.value = index;
    player.querySelector("output").textContent = `t = ${frames[index].dataset.time}`;
  };
  const play = (playing) => {
    clearInterval(timer);
    const advance = () => show((slider.valueAsNumber + 1) % frames.length);
    timer = playing ? setInterval(advance, FRAME_MILLISECONDS) : null;
    button.textContent = playing ? "Pause" : "Play";
  };

  button.addEventListener("click", () => play(timer === null));
  slider.addEventListener("input", () => {
    play(false);
    show(slider.valueAsNumber);
  });
  // Fibers play at once; a cloud has a still picture above it, and waits.
  const isFiber = player.querySelector(".lines") !== null;
  play(isFiber && !matchMedia("(prefers-reduced-motion: reduce)").matches);
}
