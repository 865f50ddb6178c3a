/** The timers that are set. Import this ahead of zone.js, so that it wraps the browser's own. */
export const liveTimers = new Set<number>();

const page: Window = window;
const { setTimeout, setInterval, clearTimeout } = page;

page.setTimeout = (handler, delay) => {
  const id = setTimeout(() => (liveTimers.delete(id), (handler as () => void)()), delay);
  liveTimers.add(id);
  return id;
};
page.setInterval = (handler, delay) => {
  const id = setInterval(handler, delay);
  liveTimers.add(id);
  return id;
};
page.clearTimeout = page.clearInterval = (id) => {
  liveTimers.delete(id!);
  clearTimeout(id);
};
