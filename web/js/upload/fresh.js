// The upload of a new graph. It carries on while other pages are looked at.

import { discardJobs } from "../api/jobs.js";
import { go, href } from "../lib/route.js";
import { EXAMPLE, exampleFile } from "./example.js";
import { uploader } from "./uploader.js";

const fresh = uploader(async ({ id }) => {
  await discardJobs((job) => job.graph === id);
  if (fresh.element.isConnected) go(href(["graphs", id]));
});

export const uploadStatus = fresh.element;

/** @param {File} file */
export const uploadNew = (file) => fresh.start({ file, options: {} });

/** @param {string} rows */
export const uploadText = (rows) => uploadNew(new File([rows], "Pasted rows"));

export const uploadExample = () =>
  fresh.start({ file: exampleFile(), options: { name: EXAMPLE.name }, id: EXAMPLE.id });
