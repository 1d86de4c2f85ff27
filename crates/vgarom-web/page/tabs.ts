// Which screen is in view.

import { byId } from "./dom.ts";
import type { Screen } from "./screens/screen.ts";
import { loadSettings, saveSettings } from "./storage.ts";

export class Tabs {
  current: Screen;
  readonly #screens: Screen[];

  constructor(screens: [Screen, ...Screen[]]) {
    this.#screens = screens;
    const { tab: stored } = loadSettings("page");
    this.current = screens.find(({ element }) => element.id === stored) ?? screens[0];
    screens.forEach((screen, index) => {
      tabOf(screen).addEventListener("click", () => this.#show(screen));
      tabOf(screen).addEventListener("keydown", ({ key }) => {
        const places = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: -1 };
        const place = (places as Partial<Record<string, number>>)[key];
        const next = place === undefined ? undefined : screens.at(place % screens.length);
        if (!next) return;
        this.#show(next);
        tabOf(next).focus();
      });
    });
    this.#reveal(this.current);
  }

  #show(chosen: Screen): void {
    this.current = chosen;
    this.#reveal(chosen);
    saveSettings("page", { tab: chosen.element.id });
    chosen.enter();
  }

  #reveal(chosen: Screen): void {
    for (const screen of this.#screens) {
      screen.element.hidden = screen !== chosen;
      tabOf(screen).ariaSelected = String(screen === chosen);
      tabOf(screen).tabIndex = screen === chosen ? 0 : -1;
    }
  }
}

function tabOf(screen: Screen): HTMLButtonElement {
  return byId(`${screen.element.id}-tab`, HTMLButtonElement);
}
