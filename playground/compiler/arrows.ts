const SVG = 'http://www.w3.org/2000/svg';

/** An arrow that passes rows of cards runs down the margin, in one of this many lanes on either side. */
const LANES = 3;
const LANE_PIXELS = 5;

/** A card, and the number of its row. */
export interface Placed {
  readonly card: HTMLElement;
  readonly row: number;
}

/** Draws arrows from cards to cards in later rows. None crosses a card, so none seems to end at the wrong one. */
export function drawArrows(inputsOf: ReadonlyMap<Placed, readonly Placed[]>, width: number): SVGElement {
  const svg = document.createElementNS(SVG, 'svg');
  svg.ariaHidden = 'true';
  const detours = [0, 0];
  for (const [to, inputs] of inputsOf) {
    // Arrows arrive in the order of the places that they come from, so that they do not cross.
    const approach = (from: Placed) => (from.row === to.row - 1 ? centreOf(from) : sideOf(from, width) * width);
    for (const [at, from] of inputs.toSorted((a, b) => approach(a) - approach(b)).entries()) {
      const [x0, y0] = [centreOf(from), from.card.offsetTop + from.card.offsetHeight];
      const x1 = to.card.offsetLeft + (to.card.offsetWidth * (at + 1)) / (inputs.length + 1);
      const y1 = to.card.offsetTop - 4;
      let route = `C${x0} ${(y0 + y1 - 5) / 2} ${x1} ${(y0 + y1 - 5) / 2} ${x1} ${y1 - 5}`;
      if (from.row < to.row - 1) {
        const side = sideOf(from, width);
        const offset = LANE_PIXELS * (1 + (detours[side]++ % LANES));
        route = `v${20 - offset} H${side ? width - offset : offset} V${y1 - 3 - offset} H${x1}`;
      }
      const arrow = document.createElementNS(SVG, 'path');
      arrow.setAttribute('d', `M${x0} ${y0} ${route} V${y1} m-4 -4 l4 4 l4 -4`);
      svg.append(arrow);
    }
  }
  return svg;
}

const centreOf = ({ card }: Placed): number => card.offsetLeft + card.offsetWidth / 2;

/** 0 for the left margin, and 1 for the right. */
const sideOf = (placed: Placed, width: number): number => Number(centreOf(placed) > width / 2 + 1);
