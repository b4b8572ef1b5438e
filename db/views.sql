-- Views for people who query a voice. Speaking uses none of them.

-- How often each phone was recorded straight after each other, and how often that is not banned.
CREATE VIEW diphone AS
SELECT a.phone AS first, b.phone AS second, count(*) AS count,
       sum(NOT EXISTS (SELECT 1 FROM ban WHERE unit IN (a.id, b.id) OR ban.recording = a.recording))
           AS allowed
FROM unit AS a JOIN unit AS b ON b.id = a.id + 1
WHERE a.half = 1 AND b.id NOT IN (SELECT first_unit FROM utterance)
GROUP BY a.phone, b.phone;

-- Each word as it was recorded, with its units and its place in the user's file, in seconds.
-- A word that is said twice with no pause between has one row.
CREATE VIEW word AS
SELECT word, name AS recording, source,
       round(source_start + min(start), 3) AS start,
       round(source_start + max(start + 0.005 * frames), 3) AS stop,
       min(own.id) AS first_unit, max(own.id) AS last_unit,
       group_concat(CASE half WHEN 0 THEN phone END, ' ') AS phones
FROM (
    -- This difference is the same for all of a run of consecutive units.
    SELECT *, id - row_number() OVER (PARTITION BY recording, word ORDER BY id) AS run
    FROM unit WHERE word IS NOT NULL
) AS own
JOIN recording ON recording.id = own.recording
GROUP BY word, own.recording, run;

-- The recordings that the build left out.
CREATE VIEW rejection AS
SELECT name AS recording, rejection AS reason, source, text
FROM recording WHERE rejection IS NOT NULL;
