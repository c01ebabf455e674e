-- Mean times between failures with and without the people, and how many failures are theirs
SELECT phase, measure, unit, failures, whole.by_people, whole.value AS all_causes, materiel.value AS materiel_alone
FROM (FROM reliability WHERE causes = 'all') AS whole
JOIN (SELECT phase, measure, unit, value FROM reliability WHERE causes = 'materiel') AS materiel
    USING (phase, measure, unit)
ORDER BY phase, unit, failures, measure;
