-- The checksums of every table but "page". unitsel/store/checksums.py computes them.

-- A block of a table's rows: those whose first column is at least "first" and less than "stop".
CREATE TABLE checksum (
    name  TEXT NOT NULL,  -- Of the table.
    first NOT NULL,
    stop,                 -- NULL in the table's last block.
    crc   INTEGER,
    PRIMARY KEY (name, first)
) WITHOUT ROWID;

-- Bans may be edited by hand. They then go unchecked until `voicebuild ban` next changes them.
CREATE TRIGGER ban_inserted AFTER INSERT ON ban
BEGIN UPDATE checksum SET crc = NULL WHERE name = 'ban'; END;

CREATE TRIGGER ban_updated AFTER UPDATE ON ban
BEGIN UPDATE checksum SET crc = NULL WHERE name = 'ban'; END;

CREATE TRIGGER ban_deleted AFTER DELETE ON ban
BEGIN UPDATE checksum SET crc = NULL WHERE name = 'ban'; END;
