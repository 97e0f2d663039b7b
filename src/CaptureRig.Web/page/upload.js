import { post } from "./api.js";
import { byId } from "./dom.js";

/** Phones give many files one name, so later ones are numbered. @param {File[]} files */
function ownNames(files) {
  /** @type {Map<string, number>} */
  const seen = new Map();
  return files.map((file) => {
    const count = (seen.get(file.name.toLowerCase()) ?? 0) + 1;
    seen.set(file.name.toLowerCase(), count);
    return count === 1 ? file.name : `${count}-${file.name}`;
  });
}

/** Only XMLHttpRequest tells how much has been sent. @param {string} route @param {File} file @param {(bytes: number) => void} report */
function send(route, file, report) {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    const brokeOff = `The upload of ${file.name} broke off. The files before it are kept: choose the same ones again to go on.`;
    request.open("PUT", `api/${route}`);
    request.responseType = "json";
    request.upload.onprogress = (event) => report(event.loaded);
    request.onload = () =>
      request.status === 200 ? resolve(null) : reject(new Error(request.response?.error ?? brokeOff));
    request.onerror = request.onabort = () => reject(new Error(brokeOff));
    request.send(file);
  });
}

/** Sends the files that the console lacks, one by one, and has them imported as a shot. @param {string} name @param {File[]} files @param {boolean} adds Whether they join an earlier attempt. */
export async function upload(name, files, adds) {
  const bar = byId("upload-progress", HTMLProgressElement);
  const route = `uploads/${encodeURIComponent(name)}`;
  const names = ownNames(files);
  /** @type {Map<string, number>} */
  const arrived = new Map(Object.entries(await post("upload", { name, files: names, adds })));
  let sent = 0;
  Object.assign(bar, { hidden: false, value: 0, max: files.reduce((sum, file) => sum + file.size, 1) });
  try {
    for (const [n, file] of files.entries()) {
      // Another file of that name may be there from an earlier try.
      const target = (arrived.get(names[n]) ?? file.size) === file.size ? names[n] : `${file.size}-${names[n]}`;
      if (!arrived.has(target))
        await send(`${route}/${encodeURIComponent(target)}`, file, (bytes) => (bar.value = sent + bytes));
      bar.value = sent += file.size;
    }
    await post("import", { name });
  } finally {
    bar.hidden = true;
  }
}
