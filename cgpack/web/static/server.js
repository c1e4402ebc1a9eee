// Talks to cgpack. Whatever it refuses is thrown as a Refusal, with its messages.

const GONE = "cgpack does not answer. Start it again with “cgpack serve”.";

export class Refusal extends Error {
  constructor(faults) {
    super(faults.join(" "));
    this.faults = faults;
  }
}

async function accepted(address, options) {
  const response = await fetch(address, options).catch(() => Promise.reject(new Refusal([GONE])));
  if (response.ok) return response;
  const body = await response.json().catch(() => ({ faults: [response.statusText] }));
  throw new Refusal(body.faults);
}

export async function ask(action, given = {}) {
  const response = await accepted(`api/${action}`, { method: "POST", body: JSON.stringify(given) });
  return response.json();
}

export async function upload(name, file) {
  await accepted(`upload?${new URLSearchParams({ name })}`, { method: "PUT", body: file });
}

// Of a folder only the drawings are taken, each under its path, so that two of one name stay apart.
export async function droppedFiles({ items, files }) {
  const entries = [...items].filter((item) => item.kind === "file").map((item) => item.webkitGetAsEntry?.());
  const found = [...files].map((file, n) => (entries[n]?.isDirectory ? drawingsIn(entries[n]) : [[file.name, file]]));
  return (await Promise.all(found)).flat();
}

async function drawingsIn(folder) {
  const [reader, found] = [folder.createReader(), []];
  for (let batch; (batch = await new Promise((done, fail) => reader.readEntries(done, fail))).length; ) {
    for (const entry of batch) {
      if (entry.isDirectory) found.push(...(await drawingsIn(entry)));
      else if (/^[^.].*\.(dxf|svg)$/i.test(entry.name)) found.push([entry.fullPath.slice(1), await new Promise((done, fail) => entry.file(done, fail))]);
    }
  }
  return found;
}

// Returns the warnings that writing the file gave.
export async function download(asked) {
  const response = await accepted(`download?${new URLSearchParams(Object.entries(asked).filter(([, value]) => value))}`);
  const link = document.createElement("a");
  link.download = decodeURIComponent(response.headers.get("Content-Disposition").split("''")[1]);
  link.href = URL.createObjectURL(await response.blob());
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  return JSON.parse(response.headers.get("Cgpack-Warnings"));
}
