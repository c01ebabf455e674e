-- Where the test's hours went, and which of them count as available
SELECT condition, spent_on, hours, hours / tt AS share, spent_on IN ('operating', 'operable standby') AS available
FROM (
    SELECT
        condition,
        tt,
        ot AS operating,
        st_o AS "operable standby",
        st_i AS "inoperable standby",
        tcm AS "corrective maintenance",
        tpm AS "preventive maintenance",
        taldt AS "waiting for parts or people"
    FROM availability
) UNPIVOT (hours FOR spent_on IN (COLUMNS(* EXCLUDE (condition, tt))))
ORDER BY condition, hours DESC;
