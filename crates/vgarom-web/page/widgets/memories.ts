// How full each of a card's memories is.

import { make } from "../dom.ts";
import type { Facts } from "../library.ts";

export function memoryGauges({ memories = [] }: Facts): HTMLElement[] {
  return memories.map(({ name, width, depth, used }) => {
    const meter = Object.assign(make("meter", ""), { max: depth, value: used });
    meter.ariaLabel = `Use of the ${name} memory`;
    const unit = width === 8 ? "bytes" : `${String(width)}-bit words`;
    const amount = `${used.toLocaleString("en")} of ${depth.toLocaleString("en")} ${unit}`;
    const share = `${String(Math.ceil((used * 100) / depth))}%`;
    return make("div", "", make("span", "", make("b", "", name), ` ${amount}, ${share}`), meter);
  });
}
