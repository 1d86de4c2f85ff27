// How full each of a card's memories is, and its FPGA.

import { make } from "../dom.ts";
import type { Facts } from "../library.ts";

export function memoryGauges({ memories = [], blocks }: Facts): HTMLElement[] {
  const gauges = memories.map(({ name, width, depth, used }) =>
    gauge(name, used, depth, width === 8 ? "bytes" : `${String(width)}-bit words`),
  );
  if (blocks) gauges.push(gauge("FPGA", blocks.used, blocks.available, `${blocks.kind} blocks`));
  return gauges;
}

function gauge(name: string, used: number, all: number, unit: string): HTMLElement {
  const meter = Object.assign(make("meter", ""), { max: all, value: used });
  meter.ariaLabel = `How full the ${name} is`;
  const amount = `${used.toLocaleString("en")} of ${all.toLocaleString("en")} ${unit}`;
  const share = `${String(Math.ceil((used * 100) / all))}%`;
  return make("div", "", make("span", "", make("b", "", name), ` ${amount}, ${share}`), meter);
}
