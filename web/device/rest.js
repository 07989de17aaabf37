// Between sets the words stand above and below the light. The styles need its height for that.

import { element } from "./page.js";

export function leaveRoomForLight() {
  const lights = [...element("stage").querySelectorAll("[data-part=dot], [data-part=bar] > :first-child")];
  const observer = new ResizeObserver(() => {
    const height = Math.max(...lights.map(({ clientHeight }) => clientHeight));
    element("words").style.setProperty("--light-height", `${height}px`);
  });
  for (const light of lights) observer.observe(light);
}
