import { useLayoutEffect, useMemo, useRef, useState } from "../../../vendor/ui.js";

/** Lines drawn beyond each edge, so that a quick scroll shows no gap. */
const SPARE = 4;
/** Sideways, the view is followed in steps of this many pixels. */
const STEP = 200;

/**
 * How far the lines on screen have moved. Three are asked, as one may itself have been re-sorted.
 * @param {readonly unknown[]} before
 * @param {readonly unknown[]} after
 * @param {number[]} places
 */
function drift(before, after, places) {
  const moves = places.flatMap((at) => {
    if (at >= before.length) return [];
    const now = after[at] === before[at] ? at : after.indexOf(before[at]);
    return now < 0 ? [] : [now - at];
  });
  return moves.sort((a, b) => a - b)[(moves.length - 1) >> 1] ?? 0;
}

/**
 * Which lines of one height to draw in a scrolling element. Those on screen stay where they are
 * when others come or go above them.
 * @param {readonly unknown[]} lines
 * @param {number} height
 * @param {object} [options]
 * @param {unknown} [options.subject] when this changes, it is another list: go back to the top
 * @param {unknown} [options.held] the line that must not move, whatever the others do
 */
export function useWindow(lines, height, { subject, held } = {}) {
  const ref = useRef(/** @type {HTMLElement | null} */ (null));
  const [view, setView] = useState({ top: 0, height: innerHeight, left: 0, width: innerWidth });
  const last = useRef({ lines, subject });
  const lastTop = useRef(0);

  function measure() {
    const { scrollTop, scrollLeft, clientHeight, clientWidth } = /** @type {Element} */ (
      ref.current
    );
    const top = Math.floor(Math.max(scrollTop, 0) / height);
    const left = Math.floor(scrollLeft / STEP) * STEP;
    const next = { top, height: clientHeight, left, width: clientWidth };
    setView((old) => (Object.values(old).join() === Object.values(next).join() ? old : next));
  }

  useLayoutEffect(() => {
    const element = /** @type {HTMLElement} */ (ref.current);
    const sizes = new ResizeObserver(measure);
    sizes.observe(element);
    element.addEventListener("scroll", measure, { passive: true });
    return () => {
      sizes.disconnect();
      element.removeEventListener("scroll", measure);
    };
  }, []);

  const showing = Math.ceil(view.height / height);
  /** @type {number | undefined} */
  let target;
  if (subject !== last.current.subject) target = 0;
  else if (ref.current && lines !== last.current.lines) {
    // Read before the list is redrawn: the browser pulls the offset back when a list gets shorter.
    const { scrollTop } = ref.current;
    const before = last.current.lines;
    const thirds = scrollTop ? [0, 1, 2].map((n) => view.top + Math.floor((n * showing) / 3)) : [];
    const moved = drift(before, lines, held ? [before.indexOf(held)] : thirds);
    if (moved) target = Math.max(scrollTop + moved * height, 0);
  }
  last.current = { lines, subject };
  useLayoutEffect(() => {
    if (target === undefined || !ref.current) return;
    ref.current.scrollTop = target;
    measure();
  });

  const wanted = target === undefined ? view.top : Math.floor(target / height);
  const top = Math.min(wanted, Math.max(lines.length - showing, 0));
  // A jump redraws every line, and is mostly followed by another, which no spare line would help.
  const spare = useMemo(() => (Math.abs(top - lastTop.current) > showing ? 1 : SPARE), [top]);
  lastTop.current = top;
  const [first, end] = [Math.max(top - spare, 0), Math.min(top + showing + spare, lines.length)];
  const places = Array.from({ length: end - first }, (_, at) => first + at);
  return { ref, places, left: view.left, width: view.width + STEP, room: view.width };
}
