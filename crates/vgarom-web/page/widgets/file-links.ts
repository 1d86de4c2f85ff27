// A link for each file of a conversion, since a browser may hold back all but the first of several.

import { button, download, make } from "../dom.ts";
import type { InputFile, OutputFile } from "../library.ts";

/** `sources` are inputs of the command line of which the user has no copy. */
export function fileLinks(outputs: OutputFile[], sources: InputFile[]): (Node | string)[] {
  const saveSource = async ({ name, blob }: InputFile): Promise<void> => {
    download({ name, bytes: new Uint8Array(await blob.arrayBuffer()) });
  };
  return [
    "Verified by scanning: ",
    ...outputs.map((file) => button(file.name, () => download(file), "link")),
    ...sources.flatMap((file) => [
      make("span", "", " from "),
      button(file.name, () => saveSource(file), "link"),
    ]),
  ];
}
