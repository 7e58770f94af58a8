export const ESCO = 'http://data.europa.eu/esco/';
const [ARMY, OFFICER, CADET] = ['isco/C0110', 'occupation/officer', 'occupation/cadet'].map((path) => ESCO + path);
const [FIELD, LEAD, MAPS] = ['isced-f/00', 'skill/lead', 'skill/maps'].map((path) => ESCO + path);
export const IRIS = { ARMY, OFFICER, CADET, FIELD, LEAD, MAPS };

/** A small invented classification in ESCO's layout. The cadet is named only by relations. */
export const TABLES = {
  skills_en: [
    ['conceptType', 'conceptUri', 'preferredLabel', 'altLabels', 'hiddenLabels', 'description'],
    [
      'KnowledgeSkillCompetence',
      LEAD,
      ' lead a\u00a0team',
      'lead a team\nhead a team ',
      'boss',
      'Tell "them", kindly.',
    ],
    ['KnowledgeSkillCompetence', MAPS, 'maps', '', '', ''],
  ],
  skills_fr: [
    ['conceptType', 'conceptUri', 'preferredLabel'],
    ['KnowledgeSkillCompetence', LEAD, 'mener une équipe'],
  ],
  skillGroups_en: [
    ['conceptType', 'conceptUri', 'preferredLabel', 'code'],
    ['SkillGroup', FIELD, 'basics', '00'],
  ],
  ISCOGroups_en: [
    ['conceptType', 'conceptUri', 'code', 'preferredLabel'],
    ['ISCOGroup', ARMY, '0110', 'Officers'],
  ],
  occupations_en: [
    ['conceptType', 'conceptUri', 'iscoGroup', 'preferredLabel', 'code'],
    ['Occupation', OFFICER, '0110', 'officer', '0110.1'],
  ],
  broaderRelations: [
    ['conceptType', 'conceptUri', 'broaderType', 'broaderUri'],
    ['KnowledgeSkillCompetence', MAPS, 'SkillGroup', FIELD],
    ['Occupation', OFFICER, 'ISCOGroup', ARMY],
    ['Occupation', CADET, 'ISCOGroup', ARMY],
  ],
  occupationSkillRelations_en: [
    ['occupationUri', 'relationType', 'skillType', 'skillUri'],
    [OFFICER, 'essential', '', LEAD],
    [OFFICER, 'optional', 'knowledge', MAPS],
    [CADET, 'essential', 'knowledge', MAPS],
  ],
  skillSkillRelations: [
    ['originalSkillUri', 'relationType', 'relatedSkillUri'],
    [LEAD, 'optional', MAPS],
    [LEAD, 'essential', LEAD],
  ],
  greenSkillsCollection_en: [
    ['conceptType', 'conceptUri', 'preferredLabel', 'broaderConceptUri'],
    ['Skill', MAPS, 'other', FIELD],
  ],
};
