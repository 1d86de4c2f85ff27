// A screen's named controls: their values, the flags that they stand for, and keeping them.
//
// A control with `data-flag` gives that flag, or the one of its name, unless it is at its default.
// A part with `data-when` counts only while a button of that value is pressed among the `.segments`.

import { find, make } from "../dom.ts";
import { loadSettings, saveSettings } from "../storage.ts";

type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

export class Controls {
  /** Called after the user has changed the control of this name. */
  onChange: (name: string) => void = () => undefined;
  readonly #screen: HTMLElement;
  readonly #stored: Record<string, string>;

  constructor(screen: HTMLElement) {
    this.#screen = screen;
    this.#stored = loadSettings(screen.id);
    for (const form of screen.querySelectorAll("form")) {
      form.autocomplete = "off";
      form.spellcheck = false;
      form.addEventListener("submit", (event) => {
        event.preventDefault();
      });
    }
    for (const control of this.#all()) this.#watch(control);
    for (const group of screen.querySelectorAll<HTMLElement>(".segments[data-for]")) {
      const name = group.dataset.for ?? "";
      for (const button of group.querySelectorAll("button")) {
        button.addEventListener("click", () => {
          this.change(name, button.value);
        });
      }
    }
  }

  /** Puts back the stored values, once the menus have their items. */
  restore(): void {
    for (const [name, value] of Object.entries(this.#stored)) {
      const control = this.#all().find((own) => own.name === name);
      if (control) write(control, value);
    }
    this.#show();
  }

  get(name: string): string {
    return read(this.#named(name));
  }

  /** Sets a value, or else the default, and keeps it. */
  set(name: string, value?: string): void {
    const control = this.#named(name);
    write(control, value ?? usual(control));
    this.#save();
  }

  /** The same, as if the user had done it. */
  change(name: string, value?: string): void {
    this.set(name, value);
    this.onChange(name);
  }

  reset(within: HTMLElement = this.#screen): void {
    for (const control of this.#all(within)) write(control, usual(control));
    this.#save();
  }

  flags(): string[] {
    return this.#all().flatMap((control) => {
      const { flag } = control.dataset;
      const value = read(control).trim();
      const isUnused = flag === undefined || control.closest("[data-when][hidden]") !== null;
      if (isUnused || value === usual(control)) return [];
      return [`--${flag === "" ? control.name : flag}`, value];
    });
  }

  #all(within: HTMLElement = this.#screen): Control[] {
    return [...within.querySelectorAll<Control>("[name]")];
  }

  #named(name: string): Control {
    return find(this.#screen, `[name="${name}"]`, HTMLElement) as Control;
  }

  #watch(control: Control): void {
    // Half a typed size or flag is only ever an error.
    control.addEventListener(control.type === "text" ? "change" : "input", () => {
      this.#save();
      this.onChange(control.name);
    });
    if (control.type !== "range") return;
    const slider = make("div", "slider");
    control.replaceWith(slider);
    slider.append(control, make("span", ""));
    control.addEventListener("dblclick", () => {
      this.change(control.name);
    });
  }

  #save(): void {
    this.#show();
    const changed = this.#all().filter((control) => read(control) !== usual(control));
    const entries = changed.map((control) => [control.name, read(control)] as const);
    saveSettings(this.#screen.id, Object.fromEntries(entries));
  }

  /** Brings up to date whatever shows a value. */
  #show(): void {
    for (const control of this.#all().filter((own) => own.type === "range")) {
      const word = read(control) === usual(control) ? control.dataset.usual : undefined;
      control.ariaValueText = word ?? null;
      control.nextElementSibling?.replaceChildren(word ?? control.value);
    }
    for (const group of this.#screen.querySelectorAll<HTMLElement>(".segments[data-for]")) {
      const chosen = this.get(group.dataset.for ?? "");
      for (const button of group.querySelectorAll("button")) {
        button.ariaPressed = String(button.value === chosen);
      }
      for (const part of this.#screen.querySelectorAll<HTMLElement>("[data-when]")) {
        part.hidden = part.dataset.when !== chosen;
      }
    }
  }
}

/** The values that a menu or a row of segments can take. */
function choicesOf(control: Control): string[] | undefined {
  if (control instanceof HTMLSelectElement) return [...control.options].map((own) => own.value);
  const group = control.form?.querySelector(`.segments[data-for="${control.name}"]`);
  return group ? [...group.querySelectorAll("button")].map((own) => own.value) : undefined;
}

function isCheckbox(control: Control): control is HTMLInputElement {
  return control.type === "checkbox";
}

function usual(control: Control): string {
  if (control.type === "checkbox") return String(control.hasAttribute("checked"));
  const marked = control.querySelector<HTMLOptionElement>("option[selected]")?.value;
  const typed = "defaultValue" in control ? control.defaultValue : "";
  return marked ?? choicesOf(control)?.[0] ?? typed;
}

function read(control: Control): string {
  if (control.type === "hidden" && control.value === "") return usual(control);
  return isCheckbox(control) ? String(control.checked) : (control as Control).value;
}

/** A choice that is no longer offered becomes the default. */
function write(control: Control, value: string): void {
  if (isCheckbox(control)) control.checked = value === "true";
  else
    (control as Control).value =
      choicesOf(control)?.includes(value) === false ? usual(control) : value;
}
