-- No table changes. From this version on, files may hold weights and node attributes, so a release
-- that knows only the first must refuse the catalog.
SELECT 1;
